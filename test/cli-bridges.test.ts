// `mqtt`, `dlna` and the bridges' flags of `serve`, in the built program.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { failure, test } from "./support/cli.ts";
import { hasMosquitto, startMosquitto } from "./support/mosquitto.ts";
import { JOYNERY } from "./support/processes.ts";

const withPassword = (password) => ({ env: { JOYNERY_MQTT_PASSWORD: password } });

test("wrong flags start nothing, and a password in the address is not repeated", async ({ joynery }) => {
  const [withSecret, ...others] = await Promise.all([
    joynery(["serve", "--mqtt", "mqtt://ada:hunter2@127.0.0.1"]),
    joynery(["serve", "--mqtt-prefix", "house"]),
    joynery(["mqtt", "on"]),
    joynery(["dlna", "hide"]),
  ]);
  expect(withSecret).toEqual(failure(2, "must not hold its password"));
  expect(withSecret.stderr).not.toContain("hunter2");
  expect(others).toEqual([failure(2, "need --mqtt"), failure(1, "address first"), failure(2, "--others")]);
});

test.skipIf(!hasMosquitto)(
  "beside serve, a wrong password fails, and the right one brings the chosen button to the broker",
  async ({ sandbox, joynery, json }) => {
    const broker = await startMosquitto(sandbox, { users: { ada: "hunter2" } });
    const { retained } = await broker.client();
    const serve = sandbox.start([...JOYNERY, "serve"]);
    sandbox.start([...JOYNERY, "simulate", "oven"]);
    await serve.printed(/Kitchen Oven.* is online/);

    const switchOn = ["mqtt", "on", broker.url, "--user", "ada"];
    expect(await joynery(switchOn, withPassword("wrong"))).toEqual(failure(1, "keeps trying"));
    await serve.printed(/The MQTT bridge is failing\. .*password/);
    expect(await json(switchOn, withPassword("hunter2"))).toMatchObject({ phase: "running" });
    const { devices } = await json(["mqtt", "expose", "Kitchen Oven", "start"]);
    expect(devices).toMatchObject([{ name: "Kitchen Oven", isExposed: true, chosen: ["start"] }]);
    const buttons = () => [...retained.keys()].filter((topic) => topic.startsWith("homeassistant/button/"));
    await expect.poll(buttons, { timeout: 15_000 }).toEqual([expect.stringContaining("start")]);

    expect(await serve.stop("SIGTERM")).toBe(0);
    await expect.poll(() => retained.get("joynery/bridge/availability")).toBe("offline");
    expect((await joynery(["mqtt"])).stdout).toMatch(/only while the app[^]*Kitchen Oven.*with start/);
    const holders = readdirSync(sandbox.dataDir).filter(
      (name) =>
        name.endsWith(".json") && readFileSync(join(sandbox.dataDir, name), "utf8").includes("hunter2"),
    );
    expect([holders, serve.stderr.includes("hunter2")]).toEqual([["broker-password.json"], false]);
  },
);

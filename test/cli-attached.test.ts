// Commands beside a running `serve`. test/released replays every released command there too.
import { expect } from "vitest";
import { openController } from "../core/api/open-controller.ts";
import { speaker } from "../core/simulator/devices.ts";
import { failure, test, UNLOCKED } from "./support/cli.ts";
import { startersOn } from "./support/fixtures.ts";
import { JOYNERY } from "./support/processes.ts";

const GET = ["config", "get", "Den"];
const ANY_INTERFACE = { env: { JOYNERY_INTERFACE: "" } };
const errorIn = ({ stderr }) => JSON.parse(stderr.trimEnd().split("\n").at(-1)).error;

test("commands share the keys and the session of serve, and work alone once it is killed", async ({
  sandbox,
  start,
  joynery,
  json,
}) => {
  let sessions = 0;
  await startersOn("lo", sandbox).device({ ...speaker("Den"), onJoined: () => sessions++ });
  const serve = await start("serve");
  const api = await openController({ dataDir: sandbox.dataDir, interfaces: ["lo"] });
  sandbox.defer(() => api.close());
  const { id } = await api.devices.find({ query: "Den" });
  await api.security.unlock({ id, passcode: "000000" });

  const before = sessions;
  expect(await json(["config", "get", id])).toMatchObject({ DeviceName: "Den" });
  expect(sessions).toBe(before);

  const wrong = await joynery([...GET, "--json"], { env: { JOYNERY_PASSCODE: "123456" } });
  expect(wrong).toEqual(failure(1, "joynery: "));
  expect(errorIn(wrong).code).toBe("wrong-passcode");
  expect(await api.config.read({ id })).toMatchObject({ language: "en" });

  await json(["address", "add", "127.0.0.1"]);
  expect(await api.addresses.list()).toMatchObject([{ address: "127.0.0.1" }]);

  await api.close();
  await serve.stop();
  expect(await json(GET)).toMatchObject({ DeviceName: "Den" });
});

test("--timeout bounds the wait for a silent device, and the end of serve is told", async ({
  sandbox,
  start,
  joynery,
}) => {
  let joins = 0;
  const neverAnswer = () => new Promise<boolean>(() => joins++);
  await startersOn("lo", sandbox).device({ ...speaker("Den"), accept: neverAnswer });
  const serve = await start("serve");
  const watcher = sandbox.start([...JOYNERY, "discover", "--watch"]);
  await watcher.printed(/online +Den/);

  const impatient = await joynery([...GET, "--timeout", "0.5", "--json"], UNLOCKED);
  expect(impatient.status).toBe(1);
  expect(errorIn(impatient).code).toBe("timeout");

  const before = joins;
  const waiting = joynery([...GET, "--timeout", "60", "--json"], UNLOCKED);
  await expect.poll(() => joins, { timeout: 30_000 }).toBeGreaterThan(before);
  await serve.stop();
  const cutOff = await waiting;
  expect(cutOff).toEqual(failure(1, "serve that this command was using has ended"));
  expect(errorIn(cutOff).code).toBe("disconnected");

  await watcher.printed(/Carrying on/);
  await startersOn("lo", sandbox).device(speaker("Hall"));
  await watcher.printed(/online +Hall/);
  expect(watcher.stdout.match(/Den/g)).toHaveLength(1);
});

test("an open demo is used only by a command that means it", async ({ start, json, joynery }) => {
  await start("serve", "--demo");
  expect(await json(["devices"], ANY_INTERFACE)).toEqual([]);
  expect(await json(["devices"])).not.toEqual([]);

  // Alone, this would fail: no device is remembered.
  const forget = (name) => joynery(["devices", "forget", name, "--yes"], ANY_INTERFACE);
  await json(["about", "Kitchen Oven"]);
  expect(await forget("Kitchen Oven")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("is online"),
  });
  expect(await forget("Attic Fan")).toEqual(failure(1, "is remembered"));
});

// The MQTT bridge, with a broker that is away, restarts, stalls or says no.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { describe, expect } from "vitest";
import { toRaw } from "../core/services/lamp/light.ts";
import { lamp } from "../core/simulator/lamp.ts";
import { isUnix } from "../core/testing/system.ts";
import { makeCertificate } from "./support/certificate.ts";
import { test } from "./support/fixtures.ts";
import { hasMosquitto, startMosquitto } from "./support/mosquitto.ts";
import { mqttHouse } from "./support/mqtt-house.ts";
import { isInstalled } from "./support/processes.ts";

async function houseWithLamp() {
  const house = mqttHouse();
  const spec = lamp(house.world.clock);
  const app = await house.app();
  const id = await app.idOf(await house.world.device(spec));
  const dim = (percent) => spec.bulb.transition({ Brightness: toRaw("brightness", percent) }, 0);
  const brightness = `joynery/${id}/brightness`;
  const shows = (watcher, payload) => house.until(() => watcher.retained.get(brightness) === payload);
  const start = (config) => house.bridge(app, config);
  return { ...house, dim, brightness, shows, start };
}

describe.runIf(hasMosquitto)("the MQTT bridge", () => {
  test("brings a broker up to date that was away, or has restarted", async ({ sandbox }) => {
    const broker = await startMosquitto(sandbox);
    await broker.stop();
    const { until, start, dim, shows } = await houseWithLamp();
    const { status } = await start({ url: broker.url });
    await until(() => status.failures.length > 0);
    expect(status.failures).toEqual([
      expect.stringContaining(`The connection to ${broker.url} was refused.`),
    ]);

    dim(10);
    await broker.start();
    const first = await broker.client();
    await shows(first, "10");
    await until(() => first.retained.has("joynery/bridge/availability"));

    await broker.stop();
    await until(() => !status.isRunning);
    dim(20);
    await broker.start();
    const second = await broker.client();
    await shows(second, "20");
    await until(() => second.retained.size === first.retained.size);

    // As the late will of an earlier run does.
    await second.publish("joynery/bridge/availability", "offline", { retain: true });
    await until(() => second.payloadsOf("joynery/bridge/availability").join() === "online,offline,online");
  });

  test.runIf(isUnix)("carries out no command that has waited for a stall", async ({ sandbox }) => {
    const broker = await startMosquitto(sandbox);
    const { world, until, start, dim, shows, brightness } = await houseWithLamp();
    const watcher = await broker.client();
    const bridge = await start({ url: broker.url });
    const errors = () => watcher.payloadsOf("joynery/bridge/error").map((each) => JSON.parse(each).code);
    await shows(watcher, "80");

    broker.stall();
    for (const payload of ["1", "2", "3"]) await watcher.publish(`${brightness}/set`, payload);
    await bridge.clock.advance(5_000);
    for (let percent = 11; percent <= 30; percent++) {
      dim(percent);
      await world.clock.advance(200);
    }
    broker.resume();
    await until(() => bridge.status.problems.length === 3);
    await until(() => bridge.clock.advance(10).then(() => errors().length === 3));
    expect(errors()).toEqual(["timeout", "timeout", "timeout"]);
    expect(watcher.payloadsOf(brightness)).toEqual(["80", "30"]);
    await watcher.publish(`${brightness}/set`, "40");
    await shows(watcher, "40");

    // The computer sleeps.
    bridge.clock.suspend(60_000);
    await watcher.publish(`${brightness}/set`, "4");
    await until(() => bridge.status.problems.length === 4);

    broker.stall();
    await bridge.clock.advance(12_000);
    expect(bridge.status.failures).toEqual([expect.stringContaining("has not answered for 10 s")]);
    broker.resume();
    dim(50);
    await shows(watcher, "50");

    broker.stall();
    await bridge.clock.runUntil(bridge.close(), 1_000);
    broker.resume();
    await until(() => watcher.retained.get("joynery/bridge/availability") === "offline");
    expect(watcher.payloadsOf(brightness)).not.toContain("4");
  });

  test.runIf(isInstalled("openssl"))("logs on over TLS, and says why it cannot", async ({ sandbox }) => {
    const tls = makeCertificate(sandbox.folder());
    const authority = readFileSync(tls.cert, "utf8");
    const stranger = readFileSync(makeCertificate(sandbox.folder()).cert, "utf8");
    const users = { owner: "s3cret-1", guest: "s3cret-2", plain: "s3cret-3" };
    const acl = "user owner\ntopic #\nuser guest\ntopic write #\nuser plain\ntopic plain/#\n";
    const broker = await startMosquitto(sandbox, { users, acl, tls });
    const { until, start } = await houseWithLamp();
    const good = { url: broker.tlsUrl, username: "owner", password: users.owner, authority };

    const cases = [
      [{ password: "s3cret-0" }, "does not accept the user owner with this password"],
      [{ username: undefined }, "wants a user and a password"],
      [{ authority: undefined }, "is not trusted. Give the certificate of the authority"],
      [{ authority: stranger }, "the given authority has not signed it"],
      [{ authority: stranger, url: broker.wssUrl }, "the given authority has not signed it"],
      [{ url: broker.tlsUrl.replace("127.0.0.1", "localhost") }, "is not made out to localhost"],
      [{ url: broker.tlsUrl.replace("mqtts", "mqtt") }, "whether it takes TLS"],
      [{ url: broker.url.replace("mqtt", "mqtts") }, "TLS"],
      [{ username: "guest", password: users.guest }, "does not let this user read and write joynery/#"],
    ];
    for (const [config, words] of cases) {
      const { status, close } = await start({ ...good, ...config });
      await until(() => status.failures.length > 0);
      await close();
      expect(status.failures[0]).toContain(words);
      expect(JSON.stringify(status)).not.toContain("s3cret");
    }

    const watcher = await broker.client();
    await start({ ...good, prefix: "tls" });
    await start({ ...good, prefix: "wss", url: broker.wssUrl });
    const { status } = await start({ ...good, prefix: "plain", username: "plain", password: users.plain });
    const isOnline = (prefix) => watcher.retained.get(`${prefix}/bridge/availability`) === "online";
    await until(() => ["tls", "wss", "plain"].every(isOnline) && status.problems.length > 0);
    expect(status.problems).toEqual([expect.stringMatching(/did not take homeassistant\/.* Not authorized/)]);
  });

  test("gives way to a Joynery that has its prefix, until that stops", async ({ sandbox }) => {
    const broker = await startMosquitto(sandbox);
    const { until, start, shows } = await houseWithLamp();
    const watcher = await broker.client();
    const first = await start({ url: broker.url });
    await shows(watcher, "80");
    const second = await start({ url: broker.url });
    await until(() => second.status.failures.length > 0);
    expect(second.status.failures[0]).toContain('Another Joynery uses the prefix "joynery"');
    expect(first.status.failures).toEqual([]);
    expect(watcher.payloadsOf("joynery/bridge/availability")).toEqual(["online"]);
    await first.close();
    await until(() => second.status.isRunning);
  });

  test("falls back to MQTT 3.1.1, and leaves a last will", async ({ sandbox }) => {
    const broker = await startMosquitto(sandbox);
    const links = [];
    const oldBroker = createServer(async (socket) => {
      socket.on("error", () => {});
      const [first] = await once(socket, "data");
      const isVersion5 = first[first.indexOf("MQTT") + 4] === 5;
      if (isVersion5) return void socket.end(Buffer.from([0x20, 2, 0, 1]));
      const link = connect(broker.port, "127.0.0.1").on("error", () => {});
      link.write(first);
      socket.pipe(link).pipe(socket);
      links.push(link);
    });
    await once(oldBroker.listen(0, "127.0.0.1"), "listening");
    sandbox.defer(() => oldBroker.close());
    const { until, start, shows, brightness } = await houseWithLamp();
    const watcher = await broker.client();
    await watcher.publish(`${brightness}/set`, "1", { retain: true });
    const { status } = await start({ url: `mqtt://127.0.0.1:${oldBroker.address().port}` });
    await shows(watcher, "80");
    await watcher.publish(`${brightness}/set`, "2");
    await shows(watcher, "2");
    expect(status).toMatchObject({ failures: [], problems: [expect.stringContaining("retained command")] });

    links[0].destroy();
    await until(() => watcher.retained.get("joynery/bridge/availability") === "offline");
  });
});

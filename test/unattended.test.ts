// `joynery serve` with nobody there: before the network, without a reader, and after a kill.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, vi } from "vitest";
import { openController } from "../core/api/open-controller.ts";
import { systemClock } from "../core/net/clock.ts";
import { lamp } from "../core/simulator/lamp.ts";
import { wavFile } from "../core/testing/audio.ts";
import { Browser } from "./support/browser.ts";
import { test } from "./support/cli.ts";
import { hasLan } from "./support/lan.ts";
import { JOYNERY } from "./support/processes.ts";

const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 50 });

describe.runIf(hasLan)("the service", () => {
  test("follows an adapter that comes late, moves and goes", async ({ sandbox, lan, here }) => {
    await here.device(lamp(systemClock, 'Hall "1"\n<2>Stopped.\x1b[2J'));
    const follow = async (flags, address) => {
      const host = await lan.addHost({ ipv6: false });
      for (const command of ["link set eth0 down", "address flush dev eth0", "link set eth0 name early"]) {
        host.ip(command);
      }
      const dataDir = sandbox.folder();
      // That someone once tried the demo on this folder does not count.
      writeFileSync(join(dataDir, "start.json"), JSON.stringify({ version: 1, mode: "demo" }));
      const serve = host.start([...JOYNERY, "serve", "--host", "--data-dir", dataDir, ...flags]);
      await serve.printed(/No network adapter is in use/);

      host.ip("link set early name eth0 up");
      host.ip(`address add ${host.address}/24 broadcast + dev eth0`);
      const [, id] = await serve.printed(/Device .* \((\S+)\) is online/);
      const isHealthyAt = (at) =>
        eventually(async () =>
          expect((await new Browser(`http://${at}:9960`).request("health")).status).toBe(200),
        );
      await isHealthyAt(host.address);

      host.ip("address flush dev eth0");
      host.ip(`address add ${address}/24 broadcast + dev eth0`);
      await serve.printed(new RegExp(`in use: eth0 \\(${address}\\)`));
      await isHealthyAt(address);
      const state = host.start([...JOYNERY, "control", id, "power=on", "--data-dir", dataDir]);
      expect([await state.exited, state.stderr]).toEqual([0, ""]);

      host.ip("link set eth0 down");
      await serve.printed(new RegExp(`in use: eth0 \\(${address}\\)[^]*No network adapter is in use`));
      expect(await serve.stop("SIGTERM")).toBe(0);
      expect(serve.stdout).toMatch(/^http:\/\/127.0.0.1:9960\/\?token=\S+\n$/);
      expect(serve.stderr).toMatch(/^Joynery \S+ is starting on [^]*\nStopping.\nStopped.\n$/);
      expect(serve.stderr).toContain(String.raw`Device "Hall \"1\"\n<2>Stopped.\u001b[2J" (`);
      expect(serve.stderr).not.toContain(new URL(serve.stdout).searchParams.get("token"));
    };
    await Promise.all([follow([], "10.77.0.101"), follow(["--interface", "eth0"], "10.77.0.102")]);
  });

  test("outlasts its readers and a hang-up", async ({ sandbox, start }) => {
    const serve = sandbox.start([...JOYNERY, "serve", "--host"]);
    serve.child.stdout.destroy();
    serve.child.stderr.destroy();
    const health = () => new Browser("http://127.0.0.1:9960").request("health");
    await eventually(health);
    serve.child.kill("SIGHUP");
    await start("simulate", "lamp", "--name", "Hall");
    const api = await openController({ dataDir: sandbox.dataDir, interfaces: ["lo"] });
    await api.devices.find({ query: "Hall" }).finally(api.close);
    expect((await health()).status).toBe(200);
    expect(await serve.stop("SIGTERM")).toBe(0);
  });

  test("is whole after a kill, and lets go of its speaker when it is stopped", async ({
    sandbox,
    start,
    json,
    joynery,
  }) => {
    const song = join(sandbox.folder(), "song.wav");
    writeFileSync(song, wavFile(Buffer.alloc(300 * 16_000), { rate: 8_000, channels: 1 }));
    const [first, sink] = await Promise.all([
      start("serve", "--host"),
      start("sink", "--name", "Den", "--record", join(sandbox.folder(), "heard.wav")),
      start("simulate", "lamp", "--name", "Hall"),
    ]);
    const phone = await Browser.pair((await json(["pair", "--name", "Phone"])).url);
    const before = await phone.connect();
    const { id } = await before.devices.find({ query: "Hall" });
    await before.home.addRoom({ name: "Upstairs" });
    await before.home.place({ id, room: (await before.home.get()).rooms[0].id });
    const layout = await before.home.get();
    await json(["control", "Hall", "brightness=30"]);
    await json(["scene", "save", "Evening", "Hall"]);
    await json(["control", "Hall", "brightness=90"]);
    await json(["play", song, "--to", "Den", "--detach"]);
    // These two are written a moment after a change, to spare a memory card.
    const stored = (name) => readFileSync(join(sandbox.dataDir, name), "utf8");
    await eventually(() =>
      expect(stored("queues.json") + stored("devices.json")).toMatch(/song.wav[^]*"Den"/),
    );
    await first.stop("SIGKILL");

    const second = await start("serve", "--host");
    const after = await phone.connect();
    expect(await after.home.get()).toEqual(layout);
    expect((await joynery(["scene", "run", "Evening"])).status).toBe(0);
    expect((await json(["state", "Hall"])).entities).toContainEqual(
      expect.objectContaining({ key: "brightness", value: 30 }),
    );
    expect(await json(["status"])).toMatchObject([{ speakers: ["Den"], track: { title: "song.wav" } }]);

    await json(["resume"]);
    await eventually(async () => expect(await json(["status"])).toMatchObject([{ phase: "playing" }]));
    const heard = sink.stdout.length;
    expect(await second.stop("SIGTERM")).toBe(0);
    await eventually(() => expect(sink.stdout.slice(heard)).toMatch(/Saved/));
  });
});

import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { oven } from "../simulator/devices.ts";
import { temporaryFolder } from "../testing/folder.ts";
import { World } from "../testing/world.ts";
import { Launcher } from "./launcher.ts";

async function launch(dataDir, options = {}) {
  const world = new World();
  const network = world.network.addHost();
  const launcher = await Launcher.start({
    network,
    clock: world.clock,
    wifi: undefined,
    dataDir,
    ...options,
  });
  onTestFinished(() => world.run(launcher.close()));
  return { world, network, launcher, api: world.client(launcher) };
}

test("a first run opens no socket until the person chooses, and is not asked again", async () => {
  const dataDir = temporaryFolder();
  mkdirSync(join(dataDir, "window"));
  const { world, network, launcher, api } = await launch(dataDir);
  await world.device(oven());
  const phases = [];
  api.launch.watch({}, ({ phase }) => phases.push(phase));
  await expect(api.network.examine()).rejects.toMatchObject({ code: "cancelled" });
  await expect(api.launch.choose({ mode: "other" })).rejects.toMatchObject({ code: "bad-request" });
  await world.clock.advance(60_000);
  expect([network.openSockets, readdirSync(dataDir)]).toEqual([0, ["window"]]);

  // A double click starts it once.
  await Promise.all([1, 2].map(() => api.launch.choose({ mode: "network" })));
  expect(phases).toEqual(["asking", "starting", "running"]);
  await world.run(launcher.host.controller.find("Kitchen Oven", 5_000));
  expect((await launch(dataDir)).launcher.state).toEqual({ phase: "running", mode: "network" });
});

test("a folder that was used before is no first run", async () => {
  const dataDir = temporaryFolder();
  writeFileSync(join(dataDir, "addresses.json"), JSON.stringify({ version: 1, addresses: [] }));
  expect((await launch(dataDir)).launcher.state).toEqual({ phase: "running", mode: "network" });
});

test("--interface wins over a remembered demo", async () => {
  const dataDir = temporaryFolder();
  writeFileSync(join(dataDir, "start.json"), JSON.stringify({ version: 1, mode: "demo" }));
  const { launcher } = await launch(dataDir, { interfaces: ["lo"] });
  expect(launcher.state).toEqual({ phase: "running", mode: "network" });
});

test("an unreadable choice is asked for again, and reported", async () => {
  const dataDir = temporaryFolder();
  writeFileSync(join(dataDir, "start.json"), "{");
  const { launcher, api } = await launch(dataDir);
  expect(launcher.state).toEqual({ phase: "asking" });
  await launcher.choose("network");
  const notices = [];
  api.host.watchNotices({}, (notice) => notices.push(notice));
  await api.host.describe();
  await api.close();
  expect(notices).toMatchObject([
    { message: expect.stringMatching(/start.json cannot be used: it is not valid JSON/) },
  ]);
});

test("a start that fails says why, is not remembered, and can be tried again", async () => {
  const dataDir = temporaryFolder();
  const openKeychain = vi.fn().mockImplementationOnce(() => {
    throw new Error("The keychain is locked");
  });
  const { launcher } = await launch(dataDir, { openKeychain });
  await expect(launcher.choose("network")).rejects.toThrow("locked");
  expect(launcher.state).toMatchObject({ phase: "asking", error: { detail: "The keychain is locked" } });
  expect(readdirSync(dataDir)).toEqual([]);
  await launcher.choose("network");
  expect(launcher.state.phase).toBe("running");
});

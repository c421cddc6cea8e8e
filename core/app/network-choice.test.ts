import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../testing/folder.ts";
import { World } from "../testing/world.ts";
import { SILENT } from "../router/settings.ts";
import { NetworkChoice } from "./network-choice.ts";

const listeningOn = (port) => `<busconfig><listen>tcp:port=${port}</listen></busconfig>`;

async function start(options) {
  const world = new World();
  const host = world.network.addHost();
  const router = await world.router({ settings: SILENT, interfaces: options.interfaces }, host);
  expect(host.openSockets).toBe(0);
  const choice = new NetworkChoice(router, { ...options, warn: (text) => world.warnings.push(text) });
  await choice.start();
  return { world, router, choice, name: host.adapters()[0].name };
}

test("the choice of adapters lasts, also of one that is absent", async () => {
  const dataDir = temporaryFolder();
  const { choice, router, name } = await start({ dataDir });
  expect(choice.details).toMatchObject({ usesEveryAdapter: true, adapters: [{ name, isInUse: true }] });
  await choice.chooseAdapters(["usb0"]);
  expect(router.adapters).toEqual([]);

  const next = await start({ dataDir });
  expect(next.choice.details.adapters).toMatchObject([
    { name, isChosen: false, isInUse: false },
    { name: "usb0", address: undefined, isChosen: true },
  ]);
  expect(next.choice.interfaces).toEqual(["lo", "usb0"]);
  await next.choice.chooseAdapters([]);
  expect(next.choice.state.scope).toBe("computer");
});

test("--interface wins over the stored choice, and leaves it as it is", async () => {
  const dataDir = temporaryFolder();
  const { choice: first, name } = await start({ dataDir });
  await first.chooseAdapters(["usb0"]);
  expect((await start({ dataDir, interfaces: [name] })).router.adapters).toMatchObject([{ name }]);

  await first.chooseAdapters([name]);
  const { choice, router } = await start({ dataDir, interfaces: ["lo"] });
  await expect(choice.chooseAdapters(undefined)).rejects.toMatchObject({ code: "refused" });
  const configFile = join(dataDir, "router.conf");
  writeFileSync(configFile, `<busconfig><listen>tcp:iface=${name}</listen></busconfig>`);
  await choice.chooseFile(configFile);
  expect(router.adapters).toEqual([]);
  expect(JSON.parse(readFileSync(join(dataDir, "network.json"), "utf8"))).toEqual({
    version: 1,
    adapters: [name],
    configFile,
  });
});

test("the demo takes no choice", async () => {
  const { choice } = await start({ demo: true, interfaces: ["lo"] });
  expect(choice.details.override).toMatchObject({ by: "demo" });
  await expect(choice.chooseAdapters(undefined)).rejects.toMatchObject({ code: "refused" });
  await expect(choice.chooseFile("router.conf")).rejects.toMatchObject({ code: "refused" });
});

test("a file that has gone is reported, stays chosen, and holds again once it is back", async () => {
  const dataDir = temporaryFolder();
  const path = join(dataDir, "router.conf");
  writeFileSync(path, listeningOn(9970));
  await (await start({ dataDir })).choice.chooseFile(path);
  expect((await start({ dataDir })).router.port).toBe(9970);

  rmSync(path);
  const { world, router, choice } = await start({ dataDir });
  expect(world.warnings).toEqual([expect.stringMatching(/built-in settings.*no such file/)]);
  expect(router.port).toBe(9955);
  writeFileSync(path, listeningOn(9971));
  expect(await choice.reload()).toBe(true);
  expect(choice.details).toMatchObject({ problem: undefined, listening: ["TCP port 9971"] });
});

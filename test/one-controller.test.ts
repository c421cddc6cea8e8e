// Several `serve`s on one data folder. The desktop app beside one is in e2e/staying-on.spec.ts.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, vi } from "vitest";
import { addressFileOf } from "../core/api/socket/address.ts";
import { tryLockFolder } from "../core/base/folder-lock.ts";
import { Browser } from "./support/browser.ts";
import { failure, test as base } from "./support/cli.ts";
import { routerPids } from "./support/controllers.ts";
import { hasLan } from "./support/lan.ts";
import { JOYNERY } from "./support/processes.ts";

const test = base.extend({
  serve: ({ sandbox }, use) =>
    use((args = [], env = {}) => sandbox.start([...JOYNERY, "serve", ...args], { env })),
});

/** The API as a tab reaches it at the address that was printed. */
async function openTab(serve) {
  const [url] = await serve.printed(/http\S+token\S+/);
  return new Browser(url).connect(`bridge${new URL(url).search}`);
}

async function describeHost(serve) {
  const tab = await openTab(serve);
  return tab.host.describe().finally(tab.close);
}

const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 50 });

describe.runIf(hasLan)("on one data folder", () => {
  test("one of those that start together runs the controller, and the others take over in turn", async ({
    serve,
    joynery,
  }) => {
    let running = [serve(), serve(), serve()];
    for (const signal of ["SIGKILL", "SIGTERM", "SIGTERM"]) {
      for (const each of running) await eventually(() => describeHost(each));
      const owners = running.filter(({ child }) => routerPids().includes(child.pid));
      expect(owners).toHaveLength(1);
      expect((await joynery(["pair", "list"])).status).toBe(0);
      const [owner] = owners;
      expect(owner.stderr.includes("Taking over")).toBe(running.length < 3);
      expect(await owner.stop(signal)).toBe(signal === "SIGKILL" ? null : 0);
      expect(owner.stdout).toMatch(/^http\S+\n$/);
      running = running.filter((each) => each !== owner);
    }
  });

  test("one that is stopped keeps the folder, and the others wait for it", async ({ serve }) => {
    const first = serve();
    await first.printed(/Ctrl-C/);
    first.child.kill("SIGSTOP");
    const [second, impatient] = [serve(), serve()];
    for (const each of [second, impatient]) await each.printed(/does not answer is running on/);
    expect(routerPids()).toEqual([first.child.pid]);
    expect(await impatient.stop("SIGTERM")).toBe(0);
    expect(impatient.stderr).toMatch(/Stopping.\nStopped.\n$/);

    first.child.kill("SIGCONT");
    await describeHost(second);
    expect(routerPids()).toEqual([first.child.pid]);
    expect(await second.stop("SIGTERM")).toBe(0);
    await describeHost(first);
  });

  test("a restore does not go ahead beside one that does not answer", async ({ joynery, sandbox }) => {
    const file = join(sandbox.folder(), "house.joynery");
    await joynery(["backup", file]);
    sandbox.defer(tryLockFolder(sandbox.dataDir).release);
    expect(await joynery(["restore", file, "--yes"])).toEqual(failure(1, "is running on this data folder"));
  });

  test("another version is waited for", async ({ serve, sandbox }) => {
    const first = serve();
    await first.printed(/Ctrl-C/);
    const path = addressFileOf(sandbox.dataDir);
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), version: 99 }));
    const second = serve();
    await second.printed(/Another version of Joynery is running/);
    await first.stop();
    await describeHost(second);
  });

  test("other interfaces hold only after a takeover, and a demo runs beside but stays one", async ({
    serve,
    json,
  }) => {
    const first = serve();
    await first.printed(/Ctrl-C/);
    const [second, demo] = [serve(["--interface", "lo", "--interface", "eth9"]), serve(["--demo"])];
    await second.printed(/uses lo. The choice of lo and eth9 holds only once that one has stopped/);
    expect(await describeHost(second)).toMatchObject({ interfaces: ["lo"] });

    const tab = await openTab(demo);
    await expect(tab.launch.choose({ mode: "network" })).rejects.toThrow("so it stays a demo");
    expect(await tab.host.describe()).toMatchObject({ isDemo: true });
    await tab.close();
    expect(await demo.stop("SIGTERM")).toBe(0);
    expect(await json(["pair", "list"])).toEqual([]);

    await first.stop();
    await eventually(async () => expect((await describeHost(second)).interfaces).toEqual(["lo", "eth9"]));
  });

  test("--host answers the question that the first is still asking", async ({ serve }) => {
    const everywhere = { JOYNERY_INTERFACE: "" };
    const first = serve([], everywhere);
    await first.printed(/Nothing is sent until you choose/);
    await serve(["--host", "--port", "0"], everywhere).printed(/Looking for devices/);
    expect(routerPids()).toEqual([first.child.pid]);
  });
});

// The inspector against the reference's samples.
import { describe, expect, vi } from "vitest";
import { Bus } from "../../core/bus/bus.ts";
import { allMembers } from "../../core/controller/inspector/members.ts";
import { test } from "../support/fixtures.ts";
import { hasReference, ON_BRIDGE } from "../support/lan.ts";
import { JOYNERY } from "../support/processes.ts";
import { firstDevice, PATH, Plain, Values } from "./peers.ts";

const PSK = "faaa0af3dd3f1e0379da046a3ab6ca44";
const method = (name) => ({ path: PATH, interface: Plain.name, name });
const property = (name) => ({ path: PATH, interface: Values.name, kind: "property", name });
const patiently = (check) => vi.waitFor(check, { timeout: 15_000, interval: 200 });

function watch({ inspector }, id, addresses, sandbox) {
  const seen = [];
  const stop = new AbortController();
  const started = new Promise((started, failed) => {
    const observer = { started, observed: (each) => seen.push(each) };
    const watching = inspector.watch(id, addresses, observer, stop.signal).catch(failed);
    sandbox.defer(() => (stop.abort(), watching));
  });
  return started.then(() => seen);
}

async function callReadAndWatch(controller, id, sandbox) {
  const { inspector } = controller;
  expect((await inspector.tree(id)).objects).toContainEqual({
    path: PATH,
    interfaces: expect.arrayContaining([Plain.name, Values.name]),
  });
  const members = allMembers(await inspector.object(id, PATH, ["en"])).map(({ member }) => member);
  expect(members.find(({ name }) => name === "my_signal").args).toMatchObject([{ signature: "a{ys}" }]);
  expect(await inspector.call(id, method("my_ping"), ['"Grüße"'])).toEqual({ outStr: "Grüße" });
  await inspector.set(id, property("int_val"), "-5");
  expect((await inspector.get(id, property("int_val"))).value).toBe(-5);
  const seen = await watch(controller, id, [property("int_val")], sandbox);
  await patiently(() => expect(seen).toHaveLength(1));
  await inspector.set(id, property("int_val"), "6");
  await patiently(() => expect(seen.map(({ value }) => value)).toEqual([-5, 6]));
}

describe.runIf(hasReference("bbservice"))("bbservice", () => {
  test.for(["bbservice", "../15.04/bin/bbservice", "../16.10/bin/bbservice"])(
    "%s is called, read and watched",
    async (program, { lan, here, sandbox, skip }) => {
      skip(!hasReference(program));
      await lan.startReference(program, "-about", "bbservice");
      const controller = await here.controller();
      await callReadAndWatch(controller, (await firstDevice(controller)).id, sandbox);
    },
  );

  test("as a secure object, under its passcode", async ({ lan, here, sandbox }) => {
    await lan.startReference("bbservice", "-so", "-about", "bbservice");
    const controller = await here.controller();
    const device = await firstDevice(controller);
    await controller.authentication.unlock(device.id, PSK);
    await callReadAndWatch(controller, device.id, sandbox);
    expect(controller.describe(device).passcode.proof).toEqual({ mechanism: "ECDHE_PSK" });
  });

  test("its signal is heard", async ({ lan, here, sandbox }) => {
    await lan.startReference("bbservice", "-e", "-about", "bbservice");
    const controller = await here.controller();
    const opened = vi.spyOn(Bus.prototype, "joinSession");
    sandbox.defer(() => opened.mockRestore());
    const { id } = await firstDevice(controller);
    const seen = await watch(controller, id, [{ ...method("my_signal"), kind: "signal" }], sandbox);
    // It signals only as an echo to the sender, so the inspector's own connection has to send one.
    const session = await opened.mock.results.at(-1).value;
    const own = opened.mock.contexts.at(-1).export(PATH, Plain, { methods: {} });
    own.emit("my_signal", { entries: new Map() }, { sessionId: session.id });
    await patiently(() => expect(seen).toMatchObject([{ name: "my_signal", value: { arg0: {} } }]));
  });

  test.for(["mDNS", "the legacy name service"])(
    "without About it is listed by its name over %s, and inspected",
    async (protocol, { lan, here, sandbox }) => {
      await lan.startReference("bbservice", "-n", "org.example.x");
      const controller = await here.controller({ mdns: protocol === "mDNS" });
      await patiently(() => expect(controller.devices.bare).not.toEqual([]));
      const rows = controller.devices.listed;
      expect(rows).toMatchObject([{ announcement: { busName: "org.example.x" } }]);
      await callReadAndWatch(controller, rows[0].id, sandbox);
    },
  );

  test("by its name from the command line", async ({ lan, sandbox }) => {
    await lan.startReference("bbservice", "-n", "org.example.x");
    const run = (...args) => sandbox.run([...JOYNERY, ...args], { env: ON_BRIDGE });
    expect(JSON.parse((await run("discover", "--names", "--count", "1", "--json")).stdout)).toEqual([
      { id: expect.any(String), busName: "org.example.x", port: null, about: {}, objects: {} },
    ]);
    const ping = ["call", "org.example.x", PATH, `${Plain.name}.my_ping`, "hello", "--port"];
    expect((await run(...ping, "24")).stdout).toBe('outStr  "hello"\n');
    expect((await run(...ping, "23")).stderr).toContain("Give another session port with --port.");
  });

  test("from the command line", async ({ lan, sandbox }) => {
    await lan.startReference("bbservice", "-about", "bbservice");
    const run = async (command, ...args) =>
      (await sandbox.run([...JOYNERY, command, "DeviceName", PATH, ...args], { env: ON_BRIDGE })).stdout;
    expect(await run("introspect")).toContain("my_ping(inStr: s) -> (outStr: s)");
    expect(await run("call", `${Plain.name}.delayed_ping`, "hello", "10")).toBe('outStr  "hello"\n');
    await run("set", `${Values.name}.int_val`, "-12");
    expect(await run("get", `${Values.name}.int_val`)).toBe("-12\n");
    expect(await run("monitor", `${Values.name}.int_val`, "--count", "1")).toMatch(/int_val -12\n$/);
  });
});

describe.runIf(hasReference("ThinService", "ThinControlleeNoConfig"))("the thin library", () => {
  test("svclite's secure object is called, read and watched", async ({ lan, here, sandbox }) => {
    const controller = await here.controller();
    await lan.startReference("ThinService");
    const { id } = await firstDevice(controller);
    // It refuses joins until it has finished starting.
    await patiently(() => controller.authentication.unlock(id, PSK));
    await callReadAndWatch(controller, id, sandbox);
  });

  test("svclite is one row, and is inspected by its name too", async ({ lan, here, sandbox }) => {
    const controller = await here.controller();
    await lan.startReference("ThinService");
    await firstDevice(controller);
    expect(controller.devices.bare).toEqual([]);
    const { id } = await controller.findInspectable("org.alljoyn.svclite", 15_000);
    await patiently(() => controller.authentication.unlock(id, PSK));
    await callReadAndWatch(controller, id, sandbox);
  });

  test.for(["14.06", "14.12", "15.04"])(
    "svclite of %s outlives the request for descriptions",
    async (release, { lan, here, skip }) => {
      skip(!hasReference(`../${release}/bin/ThinService`));
      const controller = await here.controller();
      await lan.startReference(`../${release}/bin/ThinService`);
      const { id } = await firstDevice(controller);
      const plain = await patiently(() => controller.inspector.object(id, PATH));
      expect(await controller.inspector.object(id, PATH, ["de"])).toEqual(plain);
      expect(await controller.inspector.object(id, PATH)).toEqual(plain);
    },
  );

  test("the controllee's whole tree is walked, and its About is called and read", async ({ lan, here }) => {
    const controller = await here.controller();
    await lan.startReference("ThinControlleeNoConfig");
    const { id, announcement } = await firstDevice(controller);
    const { objects, isComplete } = await controller.inspector.tree(id);
    expect([isComplete, objects.filter(({ problem }) => problem)]).toEqual([true, []]);
    expect(objects.length).toBeGreaterThan(announcement.objects.size);
    const about = { path: "/About", interface: "org.alljoyn.About" };
    const results = await controller.inspector.call(id, { ...about, name: "GetAboutData" }, ["en"]);
    expect(Object.values(results)).toMatchObject([{ AppName: "Controllee" }]);
    expect((await controller.inspector.get(id, { ...about, name: "Version" })).value).toBe(1);
  });
});

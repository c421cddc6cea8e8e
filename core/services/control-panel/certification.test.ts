// The ControlPanel-v1 certification cases, against the demo appliances. They read the bus directly, and so
// do not depend on our own controller.
import { describe, expect, test } from "vitest";
import { toIntrospectionXml } from "../../rpc/introspection.ts";
import { airConditioner, oven, washer } from "../../simulator/devices.ts";
import { World } from "../../testing/world.ts";
import { NotificationAction } from "./interfaces.ts";

const PREFIX = "org.alljoyn.ControlPanel.";
const CONTAINERS = ["Container", "SecuredContainer"];
const NUMERIC = [..."nqiuxtd"];

/** Every control panel interface of the three devices, with the interfaces of the objects above it. */
async function survey(passcode = "000000") {
  const world = new World();
  const found = [];
  for (const spec of [oven(), airConditioner(), washer()]) {
    const device = await world.device(spec);
    const { bus, host } = await world.app({ security: { passcode: () => passcode } });
    await world.run(
      bus.subscribe({ name: "org.alljoyn.About" }, "Announce", () => {}, { sessionless: true }),
    );
    await world.clock.advance(500);
    const session = await world.run(bus.joinSession(device.bus.uniqueName, 1000));
    const visit = async (path, above) => {
      const { interfaces, children } = await world.run(session.introspect(path));
      const own = interfaces.filter(({ name }) => name.startsWith(PREFIX));
      const names = own.map(({ name }) => name.slice(PREFIX.length));
      found.push(
        ...own.map((each, at) => ({ name: names[at], path, above, host, proxy: session.proxy(path, each) })),
      );
      for (const child of children) await visit(`${path}/${child}`, [...above, ...names]);
    };
    await visit("/ControlPanel", []);
  }

  /** Each of the names must be there, or the case would prove nothing. */
  async function each(names, check) {
    for (const name of names) {
      const objects = found.filter((object) => object.name === name);
      expect(objects, name).not.toEqual([]);
      for (const object of objects) await world.run(Promise.resolve(check(object)));
    }
  }
  const below = (path) =>
    found.filter((object) => object.path.startsWith(`${path}/`)).map(({ name }) => name);
  return { each, below };
}

const hasAny = (names, wanted) => expect(names.filter((name) => wanted.includes(name))).not.toEqual([]);

async function checkWidget({ proxy }, { states = [0, 1], hints: allowedHints = [1] } = {}) {
  expect(await proxy.get("Version")).toBe(1);
  expect(states).toContain(await proxy.get("States"));
  const params = await proxy.get("OptParams");
  const signatures = ["s", "u", "aq", "s", "a(vs)", "(vvv)", "s", "s", "s"];
  for (const [key, value] of params) expect(value.signature).toBe(signatures[key]);
  const hints = params.get(2)?.value;
  if (hints) expect(hints).toEqual([expect.toBeOneOf(allowedHints)]);
  return { params, hint: hints?.[0] };
}

describe("ControlPanel-v1", () => {
  test("ControlPanel-v1-01: panels", async () => {
    const { each, below } = await survey();
    await each(["ControlPanel"], async ({ path, proxy }) => {
      expect(path).toMatch(/^\/ControlPanel\/\w+\/\w+$/);
      expect(await proxy.get("Version")).toBe(1);
      hasAny(below(path), CONTAINERS);
    });
  });

  test("ControlPanel-v1-02: containers", async () => {
    await (
      await survey()
    ).each(CONTAINERS, (object) => {
      hasAny(object.above, [
        "ControlPanel",
        "NotificationAction",
        ...CONTAINERS,
        "ListProperty",
        "SecuredListProperty",
      ]);
      return checkWidget(object, { hints: [1, 2] });
    });
  });

  test("ControlPanel-v1-03: properties", async () => {
    const hintsSeen = new Set();
    const allHints = Array.from({ length: 13 }, (_, index) => index + 1);
    await (
      await survey()
    ).each(["Property", "SecuredProperty"], async (object) => {
      hasAny(object.above, CONTAINERS);
      const { params, hint } = await checkWidget(object, { states: [0, 1, 2, 3], hints: allHints });
      const { signature, value } = await object.proxy.get("Value");
      const constraints = [
        ...(params.get(4)?.value.map(([choice]) => choice) ?? []),
        ...(params.get(5)?.value ?? []),
      ];
      for (const constraint of constraints) expect(constraint.signature).toBe(signature);
      hintsSeen.add(hint);
      if (hint === 1) expect(signature).toBe("b");
      if ([2, 3, 4].includes(hint)) expect(params.get(4).value.length).toBeGreaterThan(0);
      if ([5, 8, 9, 10, 12].includes(hint)) expect(NUMERIC).toContain(signature);
      if ([11, 13].includes(hint)) expect(signature).toBe("s");
      // The suite's text says q(qqq), which no variant can hold. Both libraries send this.
      if ([6, 7].includes(hint)) expect([signature, value[0]]).toEqual(["(q(qqq))", hint === 6 ? 1 : 0]);
    });
    expect([...hintsSeen]).toEqual(expect.arrayContaining(allHints));
  });

  test("ControlPanel-v1-04: labels", async () => {
    await (
      await survey()
    ).each(["LabelProperty"], async (object) => {
      hasAny(object.above, CONTAINERS);
      await checkWidget(object);
      expect(await object.proxy.get("Label")).toMatch(/./);
    });
  });

  test("ControlPanel-v1-05: actions", async () => {
    await (
      await survey()
    ).each(["Action", "SecuredAction"], (object) => {
      hasAny(object.above, CONTAINERS);
      return checkWidget(object);
    });
  });

  test("ControlPanel-v1-06: dialogs", async () => {
    const counts = new Set();
    await (
      await survey()
    ).each(["Dialog", "SecuredDialog"], async (object) => {
      hasAny(object.above, ["Action", "SecuredAction", "NotificationAction"]);
      const { params } = await checkWidget(object);
      const count = await object.proxy.get("NumActions");
      counts.add(count);
      expect([6, 7, 8].map((key) => params.has(key))).toEqual([true, count >= 2, count >= 3]);
      for (let unused = count + 1; unused <= 3; unused++) {
        await expect(object.proxy.methods[`Action${unused}`]()).rejects.toMatchObject({
          errorName: "org.alljoyn.Error.MethodNotAllowed",
        });
      }
    });
    expect(counts).toEqual(new Set([1, 2, 3]));
  });

  test("ControlPanel-v1-07: list properties", async () => {
    await (
      await survey()
    ).each(["ListProperty", "SecuredListProperty"], async (object) => {
      hasAny(object.above, CONTAINERS);
      await checkWidget(object);
      const records = await object.proxy.get("Value");
      expect(records.length).toBeGreaterThan(0);
      expect(new Map(records).size).toBe(records.length);
      for (const [, label] of records) expect(label).not.toBe("");
    });
  });

  test("ControlPanel-v1-08: notification actions", async () => {
    const { each, below } = await survey();
    await each(["NotificationAction"], async ({ path, proxy }) => {
      expect(path).toMatch(/^\/ControlPanel\/\w+\/\w+$/);
      expect(await proxy.get("Version")).toBe(1);
      hasAny(below(path), [...CONTAINERS, "Dialog", "SecuredDialog"]);
    });
  });

  test("NotificationAction is described as the C++ controller declares it", () => {
    const xml = toIntrospectionXml({ interfaces: [NotificationAction], children: [] });
    expect(xml).toContain('<annotation name="org.alljoyn.Bus.DocString.En" value="Dismiss"/>');
  });

  test("ControlPanel-v1-09: HTTP control", async () => {
    await (
      await survey()
    ).each(["HTTPControl"], async ({ path, proxy, host }) => {
      expect(path).toMatch(/^\/ControlPanel\/\w+\/HTTPControl$/);
      expect(await proxy.get("Version")).toBe(1);
      const url = new URL((await proxy.methods.GetRootURL()).url);
      const connection = await host.connect(
        { address: url.hostname, port: +url.port },
        new AbortController().signal,
      );
      let response = "";
      connection.write(Buffer.from("GET / HTTP/1.1\r\n\r\n"));
      await new Promise((closed) => connection.start((bytes) => (response += bytes), closed));
      expect(response).toMatch(/^HTTP\/1.0 200 OK\r\n[^]*Air Conditioner/);
    });
  });

  test("ControlPanel-v1-10: secured widgets refuse a wrong passcode", async () => {
    const names = ["Container", "Property", "Action", "Dialog", "ListProperty"].map(
      (name) => `Secured${name}`,
    );
    await (
      await survey("123456")
    ).each(names, ({ proxy }) =>
      expect(proxy.get("Version")).rejects.toMatchObject({
        code: expect.toBeOneOf(["wrong-passcode", "authentication-failed"]),
      }),
    );
  });
});

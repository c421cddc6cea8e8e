import { describe, expect, test, vi } from "vitest";
import { BusError } from "../../base/errors.ts";
import { sleep } from "../../net/clock.ts";
import type { Members } from "../../rpc/interface.ts";
import { childNames, toIntrospectionXml } from "../../rpc/introspection.ts";
import { SmartSpaces } from "../../services/appliance/interfaces/index.ts";
import { describedDevice } from "../../testing/described-device.ts";
import { entityLines, entityOf, pairForEntities, valuesOf } from "../../testing/entities.ts";
import { World } from "../../testing/world.ts";

const MINUTE_MS = 60_000;
const reading = (type, more = {}) => ({ type, access: "read", emitsChanged: true, ...more }) as const;
const setting = (type, more = {}) => reading(type, { access: "readwrite", ...more });
const fixed = (type) => reading(type, { emitsChanged: "const" });
const never = () => new Promise<void>(() => {});

/** A device with these interfaces by path and name, and a controller that has found it. */
async function gadget(
  objects: Record<string, Record<string, Members>>,
  options = {},
  spec = {},
  world?: World,
) {
  const xml = Object.entries(objects).map(([path, interfaces]) => [
    path,
    toIntrospectionXml({
      interfaces: Object.entries(interfaces).map(([name, members]) => ({ name, ...members })),
      children: childNames(path, Object.keys(objects)),
    }),
  ]);
  const mock = describedDevice(Object.fromEntries(xml), options);
  const pair = await pairForEntities({ ...mock.spec, ...spec }, world);
  const count = (request) => mock.requests.filter((each) => each === request).length;
  return { ...mock, ...pair, count };
}

/** As the home screen and the history do. */
async function holdPassively({ controller, id, world }) {
  const held = { state: undefined };
  const note = ({ devices }) => (held.state = devices[0] ?? held.state);
  void controller.entities.watch(id, note, new AbortController().signal, { isPassive: true });
  await world.clock.waitFor(() => held.state);
  return held;
}

const Dryer: Members = {
  properties: {
    Version: fixed("q"),
    Programme: setting("y", { enum: { Cottons: 0, SyntheticsExtraDry: 4 } }),
    Drum: setting("n", { unit: "degrees Celsius", displayHint: "d-1", min: 200, max: 800 }),
    Fill: reading("y", { min: 0, max: 100, enum: { Empty: 0, NotSupported: 255 } }),
    Spin: setting("q"),
    MaxSpin: fixed("q"),
    MaxNoise: reading("y"),
    Hours: reading("t"),
    Faults: reading("aq", { enum: { FilterFull: 1, DoorOpen: 2 } }),
    Note: setting("s", { emitsChanged: "invalidates", description: "Shown on its display" }),
    Beep: { type: "b", access: "write" },
    Photo: reading("ay"),
    OldSpin: reading("q", { deprecated: true }),
    WifiPassword: setting("s"),
    CloudKey: reading("s"),
    KeyLock: setting("b"),
    Account: reading("a{ss}"),
  },
  methods: {
    Start: { description: "Start drying" },
    Erase: {},
    Delay: { description: "Start later", in: { hours: "y" } },
    GetLog: { description: "The log", out: { log: "s" } },
  },
  signals: { Done: { description: "It is dry", args: { minutes: "y", token: "s" } }, Click: {} },
};
const DRYER = { "/dryer": { "com.example.Dryer": Dryer } };
const DRYER_VALUES = {
  Programme: 4,
  Drum: 455,
  MaxSpin: 1200,
  Hours: 12,
  Faults: [2, 9],
  Account: { password: "x" },
};

describe("an unknown interface", () => {
  test("that would leave its device blank offers its undescribed commands, but for the drastic ones", async () => {
    const methods = {
      Preset68: {},
      FactoryReset: {},
      Status: { out: { text: "s" } },
      Set: { in: { to: "d" } },
    };
    const { read, requests } = await gadget({ "/heater": { "com.example.Heater": { methods } } });
    const question = "Run “Preset 68”? The device does not say what it does.";
    expect((await read()).entities).toMatchObject([{ key: "Preset68", type: "button", question }]);
    expect(requests.filter((request) => request.startsWith("Call"))).toEqual([]);
  });

  test("gives entities by its annotations, and is sent nothing but reads of those", async () => {
    const { read, requests } = await gadget(DRYER, { values: DRYER_VALUES });
    const state = await read();
    expect(entityLines(state)).toEqual([
      "Programme: Programme, writable choice 4 of Cottons|Synthetics extra dry",
      "Drum: Drum, writable number 45.5 °C from 20 to 80",
      "Fill: Fill, number 0 from 0 to 100",
      "Spin: Spin, writable number 0 to 1200",
      "MaxNoise: Max noise, number 0",
      "Hours: Hours, number 12",
      "Faults: Faults, text Door open, 9",
      "Note: Note, writable text",
      "Beep: Beep, writable switch",
      "KeyLock: Key lock, writable switch false",
      "Account: Account, text (not-allowed)",
      "Start: Start, writable button",
      "Done: Done, event",
      "Click: Click, event",
    ]);
    expect(entityOf(state, "Note").description).toBe("Shown on its display");
    expect(entityOf(state, "Start").question).toContain("Start drying");
    const reads = "Programme Drum Fill MaxSpin Spin MaxNoise Hours Faults Note KeyLock Account".split(" ");
    expect(requests).toEqual([
      "Introspect /dryer",
      "Describe /dryer",
      ...reads.map((name) => `Get /dryer ${name}`),
    ]);
  });

  test("is set, pressed and followed", async () => {
    const { set, watch, world, change, emit, valueOf, count } = await gadget(DRYER, { values: DRYER_VALUES });
    const watching = await watch();
    await expect(set({ Spin: 1300 })).rejects.toThrow("up to 1200");
    await expect(set({ Hours: 1 })).rejects.toThrow("read-only");
    const after = await set({ Programme: "cottons", Drum: 60.1, Beep: true, Start: null });
    expect(valuesOf(after)).toMatchObject({ Programme: 0, Drum: 60.1, Beep: null });
    expect([valueOf("/dryer", "Drum"), count("Call /dryer Start"), count("Get /dryer Beep")]).toEqual([
      601, 1, 0,
    ]);

    change("/dryer", "Programme", 4);
    change("/dryer", "Note", "long".repeat(500));
    emit("/dryer", "Done", { minutes: 95, token: "abc" });
    await world.clock.advance(500);
    expect(valuesOf(watching.state).Programme).toBe(4);
    expect(valuesOf(watching.state).Done.args).toEqual({ minutes: 95 });
    expect(entityOf(watching.state, "Note")).toMatchObject({
      value: expect.stringMatching(/^.{999}…$/),
      writable: false,
    });
  });

  test("shows a pinned member once, with its annotations", async () => {
    const { read, controller, found } = await gadget(DRYER, { values: DRYER_VALUES });
    await read();
    const drum = { path: "/dryer", interface: "com.example.Dryer", kind: "property", name: "Drum" };
    await controller.pins.set(found, drum, true);
    expect(entityLines(await read()).filter((line) => line.includes("Drum"))).toEqual([
      "Pinned/Drum: Drum, writable number 45.5 °C from 20 to 80",
    ]);
  });
});

test("Events and Actions before 16.04 are found by their descriptions, also below what is announced", async () => {
  const bell = (words) =>
    `<node><node name="porch"/><interface name="com.example.Bell"><method name="Ring">${words}</method>` +
    `<signal name="Pressed" sessionless="true"/></interface></node>`;
  const porch = `<node><interface name="com.example.Light"><property name="Lit" type="b" access="read"/></interface>
    <interface name="com.example.Safe"><property name="Open" type="b" access="read"/>
    <annotation name="org.alljoyn.Bus.Secure" value="true"/></interface></node>`;
  const { spec, emit } = describedDevice(
    { "/bell": bell(""), "/bell/porch": porch },
    {
      described: { "/bell": bell("<description>Ring the bell</description>") },
      announced: ["/bell org.allseen.Introspectable"],
    },
  );
  const { watch, world } = await pairForEntities(spec);
  emit("/bell", "Pressed");
  const watching = await watch();
  await world.clock.advance(10_000);
  // What happened before anyone listened is not taken for news.
  expect(entityLines(watching.state)).toEqual([
    "Bell/bell.Ring: Ring, writable button",
    "Bell/bell.Pressed: Pressed, event",
    "Porch light/porch.Light.Lit: Lit, switch false",
  ]);
  emit("/bell", "Pressed");
  await world.clock.waitFor(() => valuesOf(watching.state)["bell.Pressed"]);
  expect(valuesOf(watching.state)["bell.Pressed"].count).toBe(1);
});

test("a device behind Microsoft's bridge has one entity for each of its values", async () => {
  const described = (type, more = {}) => ({
    properties: {
      Genre: fixed("s"),
      Label: fixed("s"),
      Units: fixed("s"),
      Min: fixed("i"),
      Max: fixed("i"),
      Value: setting(type),
      ...more,
    },
  });
  const relay = { "com.example.ZWaveBridge.SwitchBinary.Switch": described("b") };
  const { read, count } = await gadget(
    {
      "/Plug": { "com.example.Plug.MainInterface": { methods: { Reset: {} } } },
      "/Meter/Power": { "com.example.ZWaveBridge.Meter.Power": described("d") },
      "/Protection": { "com.example.ZWaveBridge.Protection": described("s", { ValidValues: fixed("as") }) },
      "/UserCode/Code1": { "com.example.ZWaveBridge.UserCode.Code1": described("s") },
      "/Switch": relay,
      "/Switch/1": relay,
      "/air": {
        "com.example.OICBridge.oic.r.airflow": { properties: { Speed: setting("x"), Range: setting("s") } },
      },
    },
    {
      values: {
        "/Meter/Power Units": "W",
        "/Protection Value": "Unprotected",
        ValidValues: ["Unprotected", "No operation"],
        Range: "1, 5",
        Speed: 2,
      },
    },
    { port: 1000, multipoint: true },
  );
  expect(entityLines(await read())).toEqual([
    "Power: Power, writable number 0 W",
    "Protection: Protection, writable choice Unprotected of Unprotected|No operation",
    "Switch: Switch, writable switch false",
    "Switch_1: Switch 1, writable switch false",
    "Air/air.Speed: Speed, writable number 2 from 1 to 5",
  ]);
  expect(count("Get /Switch Genre")).toBe(0);
});

test("known interfaces are left to their drivers, but not a maker's addition or an unknown standard one", async () => {
  const level = { properties: { Level: reading("y") } };
  const known = {
    "/ControlPanel/Unit/rootContainer": { "org.alljoyn.ControlPanel.Container": level },
    "/org/allseen/LSF/ControllerService": { "org.allseen.LSF.ControllerService.Lamp": level },
    "/player": { "net.allplay.Firmware": level },
  };
  const world = new World();
  const plain = await gadget(known, {}, {}, world);
  expect(plain.controller.entities.hasEntities(plain.found)).toBe(false);

  const { name, properties } = SmartSpaces.CurrentHumidity;
  const own = {
    [name]: { properties },
    "org.alljoyn.SmartSpaces.Operation.Steam": level,
    "com.example.Filter": level,
  };
  const { read } = await gadget({ ...known, "/unit": own }, {}, { security: {} }, world);
  expect(entityLines(await read()).filter((line) => line.includes("Level"))).toEqual([
    "Steam/Steam.Level: Level, number 0",
    "Filter/Filter.Level: Level, number 0",
  ]);
});

describe("a fragile device", () => {
  const three = (more = {}) => ({
    "/g": { "com.example.G": { properties: { A: reading("y"), B: reading("y", more), C: reading("y") } } },
  });
  const onB = (act) => ({ onRequest: (request) => request === "Get /g B" && act() });
  const withoutB = (code) => ["A: A, number 0", `B: B, number (${code})`, "C: C, number 0"];

  /** `onRequest` is given a function that restarts the device. */
  async function crashing(onRequest) {
    const each = await gadget(three(), { onRequest: (request) => onRequest(request, crash) });
    let { device } = each;
    async function crash() {
      await device.close();
      await sleep(each.world.clock, 2_000);
      device = await each.world.device(each.spec, each.deviceHost);
      await never();
    }
    return each;
  }

  test("is polled rarely, unless someone is looking", async () => {
    const each = await gadget(three({ emitsChanged: false }));
    const { world, count, change, read, watch } = each;
    await holdPassively(each);
    await world.clock.advance(6 * MINUTE_MS);
    expect([count("Get /g A"), count("Get /g B")]).toEqual([1, 2]);
    change("/g", "B", 7);
    expect(valuesOf(await read()).B).toBe(7);
    const watching = await watch();
    change("/g", "B", 8);
    await world.clock.advance(16_000);
    expect([valuesOf(watching.state).B, count("Get /g A")]).toEqual([8, 1]);
  });

  test("is asked ever more rarely for a property that it refuses", async () => {
    const refuse = () => Promise.reject(new BusError("com.example.Broken"));
    const { watch, world, count } = await gadget(three({ emitsChanged: false }), onB(refuse));
    const watching = await watch();
    await world.clock.advance(10 * MINUTE_MS);
    expect([entityLines(watching.state), count("Get /g B")]).toEqual([withoutB("remote-error"), 3]);
  });

  test("shows the rest when one property is never answered", async () => {
    const { read, count } = await gadget(three(), onB(never));
    expect([entityLines(await read()), count("Get /g B")]).toEqual([withoutB("timeout"), 1]);
  });

  test("that restarts when one property is read, does so only twice", async () => {
    const each = await crashing((request, crash) => request === "Get /g B" && crash());
    const held = await holdPassively(each);
    await each.world.clock.advance(20_000);
    expect([entityLines(held.state), each.count("Get /g B")]).toEqual([withoutB("unsupported"), 1]);
    await each.world.clock.advance(10 * MINUTE_MS);
    expect([entityLines(held.state), each.count("Get /g B")]).toEqual([withoutB("unsupported"), 2]);
  });

  test("that restarts a moment after it has been read, is left alone", async () => {
    const each = await crashing((request, crash) => {
      if (request === "Get /g C") each.world.clock.after(1_000, crash);
    });
    const held = await holdPassively(each);
    await each.world.clock.advance(5 * MINUTE_MS);
    expect(each.count("Get /g C")).toBe(5);
    expect(held.state.problem.message).toContain("left alone");
  });

  test("that hangs for a while is read again afterwards", async () => {
    let isHung = true;
    const each = await gadget(three(), { onRequest: () => isHung && never() });
    const held = await holdPassively(each);
    await each.world.clock.advance(30_000);
    isHung = false;
    await each.world.clock.advance(2 * MINUTE_MS);
    expect(valuesOf(held.state)).toEqual({ A: 0, B: 0, C: 0 });
  });

  test("keeps its keys and its open entities while another object is broken or locked", async () => {
    const level = { properties: { Level: reading("y") } };
    const objects = {
      "/a": { "com.example.A": level },
      "/b": { "com.example.B": { ...level, secure: true } },
      "/c": { "com.example.C": level },
    };
    const onRequest = (request) =>
      request === "Introspect /c" ? Promise.reject(new BusError("com.example.No")) : undefined;
    const each = await gadget(objects, { onRequest }, { security: {}, passcode: "1234" });
    const { world, controller, id, read, device } = each;
    const answer = vi.spyOn(device.bus.security, "answer");
    const held = await holdPassively(each);
    expect(entityLines(held.state)).toEqual([
      "A/a.Level: Level, number 0",
      "B/b.Level: Level, number (passcode-required)",
    ]);
    expect(answer.mock.calls.map(([{ member }]) => member)).not.toContain("ExchangeGuids");

    await world.run(controller.authentication.unlock(id, "1234"));
    const state = await read();
    expect(valuesOf(state)).toEqual({ "a.Level": 0, "b.Level": 0 });
    expect(state.problem.message).toMatch(/^\/c: Gadget refused/);
  });
});

test("a device with too many members says where the rest are", async () => {
  const signals = Object.fromEntries(Array.from({ length: 260 }, (_, index) => [`S${index}`, {}]));
  const { entities, problem } = await (await gadget({ "/g": { "com.example.G": { signals } } })).read();
  expect([entities.length, problem.message]).toEqual([256, expect.stringMatching(/^4 more .* inspector/)]);
});

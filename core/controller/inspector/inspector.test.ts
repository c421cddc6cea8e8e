import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseIntrospectionXml, parseDocumentation } from "../../rpc/introspection.ts";
import { Introspectable } from "../../rpc/standard-interfaces.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { assertFailsCleanly, damaged } from "../../testing/fuzz.ts";
import { kettle } from "../../testing/kettle.ts";
import { World } from "../../testing/world.ts";
import { variant } from "../../wire/values.ts";
import { parseArgument } from "./arguments.ts";
import { commandLine } from "./command.ts";
import { inspected, locate } from "./members.ts";
import { MAX_PINS_PER_DEVICE, Pins } from "./pins.ts";
import { MAX_OBJECTS } from "./tree.ts";
import { POLL_MS } from "./watch.ts";

const at = (name, kind?) => ({ path: "/kettle", interface: "com.example.Kettle", name, kind });
const service = (name) => ({ path: "/kettle/base/service", interface: "com.example.Service", name });

async function withKettle(...args) {
  const world = new World();
  const { spec, state } = kettle(...args);
  const paired = await world.pair(spec);
  const ask = (request, ...rest) => world.run(paired.controller.inspector[request](paired.id, ...rest));
  return { ...paired, world, state, ask };
}

test("the tree has objects that are not announced, and no empty ones", async () => {
  const { ask } = await withKettle();
  const { objects, isComplete } = await ask("tree");
  expect([isComplete, objects.slice(-2)]).toEqual([
    true,
    [
      { path: "/kettle", interfaces: ["com.example.Kettle"] },
      { path: "/kettle/base/service", interfaces: ["com.example.Service"] },
    ],
  ]);
});

test.for([
  ["wide", (index) => `/many/n${index}`, MAX_OBJECTS + 1],
  ["deep", () => "/a".repeat(40), 1],
])("the walk of a tree that is too %s ends, and says so", async ([, pathOf, count]) => {
  const { ask, device } = await withKettle();
  for (let index = 0; index < count; index++) device.bus.export(pathOf(index), { name: "a.B" }, {});
  const { objects, isComplete } = await ask("tree");
  expect([isComplete, objects.length < MAX_OBJECTS]).toEqual([false, true]);
});

test("an object that cannot be read is listed with the reason", async () => {
  const { ask, device } = await withKettle();
  device.bus.export("/odd", Introspectable, { methods: { Introspect: () => ({ data: "no XML" }) } });
  const problem = "Kettle sent an answer that cannot be read.";
  expect((await ask("tree")).objects.at(-1)).toEqual({ path: "/odd", interfaces: [], problem });
});

test("a device that refuses to describe its root, as thin ones do, is walked from what it announces", async () => {
  const { ask, device } = await withKettle();
  const whole = await ask("tree");
  device.bus.export("/", Introspectable, { methods: { Introspect: () => Promise.reject(new Error()) } });
  expect(await ask("tree")).toEqual(whole);
});

test("descriptions reach the object, its interfaces, their members and their arguments", async () => {
  const { ask } = await withKettle();
  const object = await ask("object", "/kettle", ["de"]);
  expect([object.description, object.interfaces[0].description]).toEqual([
    "The kettle",
    "Heats water & keeps it warm",
  ]);
  expect(locate(object, at("Target", "property")).member.description).toBe("In degrees Celsius");
  expect(locate(object, at("Brew", "method")).member).toMatchObject({
    args: [{ description: "Each with its seconds" }, { description: undefined }],
    results: [{ description: "How long it takes" }],
  });
});

test.for([
  ["fails", () => Promise.reject(new Error())],
  ["is never answered", () => new Promise(() => {})],
  ["gives no XML", () => "?"],
])("where the descriptive call %s, the plain one is used", async ([, describe]) => {
  const { ask } = await withKettle("Kettle", describe);
  expect(await ask("object", "/kettle", ["en"])).toEqual(await ask("object", "/kettle"));
});

const ANNOTATED = `<node><interface name="a.B"><method name="M"><arg type="a{"/>
  <annotation name="org.alljoyn.Bus.DocString.en" value="Hello"/>
  <annotation name="org.alljoyn.Bus.DocString.de_AT" value="Servus"/></method></interface></node>`;
const read = (xml, languages) =>
  inspected("/", parseIntrospectionXml(xml), parseDocumentation(xml), languages);

test("annotations describe in the reader's language, and an invalid signature is refused", () => {
  const descriptionIn = (tag) => read(ANNOTATED, [tag]).interfaces[0].members[0].description;
  expect(["de", "fr"].map(descriptionIn)).toEqual(["Servus", "Hello"]);
  const address = { path: "/", interface: "a.B", kind: "method", name: "M" };
  expect(() => locate(read(ANNOTATED, []), address)).toThrow("invalid name or signature");
});

test("damaged descriptions never break the reader", () =>
  assertFailsCleanly(damaged([Buffer.from(ANNOTATED)]), (bytes) => read(bytes.toString(), ["en"])));

test("a call carries nested values, and variants of the types that they name", async () => {
  const { ask, state } = await withKettle();
  const options = '{"a": {"@(yx)": [1, "-9007199254740993"]}, "b": 2}';
  expect(await ask("call", at("Brew"), ['[["boil", 60], ["rest", 5]]', options])).toEqual({ seconds: 65 });
  expect(state.received[1]).toEqual(
    new Map([
      ["a", variant("(yx)", [1, -9007199254740993n])],
      ["b", variant("i", 2)],
    ]),
  );
});

test.for([
  ["call", "Brew", ["[]"], "Brew takes steps (a(sq)), options (a{sv}), but was given 1."],
  ["call", "Brew", ['[["a", 70000]]', "{}"], "steps (a(sq)): Expected a whole number from 0 to 65535."],
  ["call", "Brew", ["[a]", "{}"], "steps (a(sq)): Expected JSON"],
  ["call", "Brew", ["[]", "{}"], "Kettle refused the request (Nothing to do)."],
  ["call", "Echo", ['{"@zz": 1}'], 'value (v): Invalid signature "zz"'],
  ["call", "Echo", ["null"], "other than null"],
  ["call", "constructor", [], "com.example.Kettle has no method constructor. It has Brew, Echo."],
  ["set", "Boils", "1", "Boils can only be read."],
])("%s %s %j says what is wrong", async ([request, name, args, message]) => {
  const { ask } = await withKettle();
  await expect(ask(request, at(name), args)).rejects.toThrow(message);
});

test("a property's variants keep their types when it is written", async () => {
  const { ask, state } = await withKettle();
  await ask("set", at("Extras"), '{"tone": 220}');
  expect(state.extras.get("tone")).toEqual(variant("q", 220));
  expect(await ask("get", at("Extras"))).toEqual({
    value: { tone: 220 },
    form: [["tone", { signature: "q", type: { kind: "q" }, value: "220" }]],
  });
});

test("secure members need the passcode", async () => {
  const { ask, world, controller, id } = await withKettle();
  await expect(ask("get", service("Serial"))).rejects.toMatchObject({ code: "passcode-required" });
  await world.run(controller.authentication.unlock(id, "000000"));
  expect(await ask("call", service("Descale"), [])).toEqual({ minutes: 20 });
});

test("a watch hears each signal and change once, polls a silent property, and ends with the device", async () => {
  const { ask, world, controller, device, id, state } = await withKettle();
  const seen = [];
  const observer = { started() {}, observed: ({ name, value }) => seen.push([name, value]) };
  const members = [
    ...["Target", "Boils", "Extras"].map((name) => at(name, "property")),
    ...["Whistled", "Empty"].map((name) => at(name, "signal")),
  ];
  const ended = controller.inspector
    .watch(id, members, observer, new AbortController().signal)
    .catch(({ code }) => code);
  await world.clock.waitFor(() => seen.length === 3, 5_000);
  seen.length = 0;
  await ask("set", at("Target"), "95");
  await ask("set", at("Extras"), "{}");
  await ask("call", at("Brew"), ['[["boil", 1]]', "{}"]);
  state.object.emit("Empty", {});
  await world.clock.advance(3 * POLL_MS);
  expect(seen.sort()).toEqual([
    ["Boils", "1152921504606846977"],
    ["Empty", {}],
    ["Extras", {}],
    ["Target", 95],
    ["Whistled", { pitch: 880 }],
  ]);
  await world.run(device.close());
  expect(await world.run(ended)).toBe("disconnected");
});

test("a page gets the newest of a flood of signals, and their count", async () => {
  const { world, device, state } = await withKettle();
  const api = world.client(await world.appHost());
  const { id } = await world.run(api.devices.find({ query: device.bus.uniqueName }));
  const changes = [];
  const addresses = [at("Whistled", "signal")];
  api.inspector.watch({ id, addresses, newestOnly: true }, (change) => changes.push(change));
  await world.clock.waitFor(() => changes.length === 1, 5_000);
  for (let pitch = 1; pitch <= 300; pitch++) {
    state.object.emit("Whistled", { pitch }, { sessionId: "hosted" });
  }
  await world.clock.advance(1_000);
  const [, { observations, skipped }] = changes;
  expect([observations.length, skipped, observations.at(-1).value]).toEqual([50, 250, { pitch: 300 }]);
});

test("a command names a device by a harmless word", async () => {
  const plain = await withKettle("Tea Kettle");
  expect(await plain.ask("command", at("Target", "property"), ["90"])).toBe(
    "joynery set 'Tea Kettle' /kettle com.example.Kettle.Target 90",
  );
  const odd = await withKettle("Bob's $HOME");
  expect(await odd.ask("command", at("Target", "property"), [])).toMatch(/^joynery get [\w-]+ \/kettle /);
});

test("any text in a command stays inside its quotes, and reads back the same", () => {
  const located = { address: at("M"), member: { kind: "method", args: [{ signature: "s" }] } };
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.string({ unit: "binary" })), (text) => {
      const [, word] = /\.M '([^'\p{Cc}]*)'$/u.exec(commandLine("K", located, [JSON.stringify(text)]));
      expect(parseArgument("s", word)).toBe(text);
    }),
    { seed: 7 },
  );
});

test("pins are stored, limited and forgotten, and a file of a later version is set aside", async () => {
  const { found } = await withKettle();
  const folder = temporaryFolder();
  const warnings = [];
  const open = async () => {
    const pins = new Pins();
    await pins.keepIn(folder, (message) => warnings.push(message));
    return pins;
  };
  const [first, second] = [await open(), await open()];
  await first.set(found, at("Target", "property"), true);
  await second.set(found, at("Brew", "method"), true);
  expect((await open()).of(found)).toEqual([at("Target", "property"), at("Brew", "method")]);
  await first.set(found, at("Whistled", "signal"), true);
  expect((await open()).of(found)).toContainEqual(at("Whistled", "signal"));
  await expect(first.set(found, at("no name", "signal"), true)).rejects.toMatchObject({
    code: "invalid-value",
  });
  await first.forget(found);
  expect(JSON.parse(readFileSync(join(folder, "pins.json"), "utf8"))).toEqual({ version: 1, pins: [] });

  const unstored = new Pins();
  for (let index = 0; index < MAX_PINS_PER_DEVICE; index++) {
    await unstored.set(found, at(`M${index}`, "method"), true);
  }
  await expect(unstored.set(found, at("More", "method"), true)).rejects.toMatchObject({ code: "too-large" });

  writeFileSync(join(folder, "pins.json"), '{"version": 2}');
  await open();
  expect([warnings, readdirSync(folder)]).toEqual([
    [expect.stringContaining("format version")],
    [expect.stringContaining("pins.json.unreadable")],
  ]);
});

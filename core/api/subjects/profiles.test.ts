import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { defineInterface } from "../../rpc/interface.ts";
import { commonFields } from "../../services/about/announce.ts";
import { thermostat } from "../../simulator/standard/thermostat.ts";
import { entityOf, valuesOf } from "../../testing/entities.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { World } from "../../testing/world.ts";

const EXAMPLE = /```yaml\r?\n(.*?)```/s.exec(readFileSync("docs/owner/profiles.md", "utf8"))[1];
const fileOf = (text) => ({ base64: Buffer.from(text).toString("base64"), title: "washer.yaml" });
const profileFile = (profile) =>
  fileOf(JSON.stringify({ format: "joynery-profile", version: 1, ...profile }));

const Washer = defineInterface("com.acme.Washer", {
  properties: {
    Temp: { type: "q", access: "readwrite" },
    Prog: { type: "y", access: "readwrite" },
    Dbg: { type: "u", access: "read" },
  },
  methods: { Run: { in: { programme: "y", spin: "b" } }, Drain: {}, Service: { in: { pin: "s" } } },
});

async function setUp() {
  const world = new World();
  const dataDir = temporaryFolder();
  const api = world.client(await world.appHost({ dataDir }));

  async function add(spec) {
    const device = await world.device(spec);
    const { id } = await world.run(api.devices.find({ query: device.bus.uniqueName }));
    return {
      id,
      device,
      read: () => world.run(api.entities.read({ id })),
      set: (values) => world.run(api.entities.set({ id, values })),
      refine: (key, refinement) => world.run(api.profiles.refine({ id, key, refinement })),
    };
  }

  /** `asked` has each read and call that it got. */
  async function addWasher(name, model = "W-100", paths = ["/washer"]) {
    const values = { Temp: 405, Prog: 1, Dbg: 7 };
    const asked = [];
    const property = (key) => ({
      get: () => asked.push(key) && values[key],
      set: (value) => void Object.assign(values, { [key]: value }),
    });
    const implementation = {
      properties: Object.fromEntries(Object.keys(values).map((key) => [key, property(key)])),
      methods: {
        Run: (args) => void asked.push(args),
        Service: () => {},
        Drain: () => void asked.push("Drain"),
      },
    };
    const about = {
      ...commonFields(model, name),
      Manufacturer: "Acme",
      DeviceName: name,
      AppName: "W",
      Description: "W",
    };
    const extend = (bus) =>
      paths.forEach((path) => bus.export(path, Washer, implementation, { announced: true }));
    return { ...(await add({ extend, fields: { languages: ["en"], about } })), values, asked };
  }

  return { world, dataDir, api, add, addWasher, import: (file) => world.run(api.profiles.import(file)) };
}

test("the manual's profile refines a washer both ways, and leaves a hidden member unread", async () => {
  const { world, api, addWasher, ...house } = await setUp();
  const { id, device, read, set, refine, values, asked } = await addWasher("Cellar");
  expect(await api.profiles.check(fileOf(EXAMPLE))).toMatchObject({
    appliesTo: "every Acme W-100",
    devices: ["Cellar"],
    buttons: [{ label: "Quick wash", call: "com.acme.Washer.Run(3, true)" }],
  });
  await expect(house.import(fileOf(EXAMPLE.replace("0.1", "0")))).rejects.toThrow("line 12");
  expect(await api.profiles.list()).toEqual([]);

  await house.import(fileOf(EXAMPLE));
  expect((await read()).entities).toMatchObject([
    { key: "Temp", label: "Water temperature", value: 40.5, unit: "°C", max: 60, step: 0.1 },
    { key: "Prog", type: "choice", value: 1 },
    {
      key: "profile.quickWash",
      question: "Is the door shut? This calls com.acme.Washer.Run(3, true). Go ahead?",
    },
  ]);
  values.Prog = 9;
  await world.clock.advance(15_000);
  expect(valuesOf(await read()).Prog).toBe(9);
  expect(new Set(asked)).toEqual(new Set(["Temp", "Prog"]));

  await set({ Temp: "30.1", Prog: "wool", "profile.quickWash": null });
  expect(values).toMatchObject({ Temp: 301, Prog: 2 });
  expect(asked).toContainEqual({ programme: 3, spin: true });
  await expect(set({ Temp: 61 })).rejects.toThrow("to 60");
  await expect(set({ Dbg: 1 })).rejects.toThrow("Dbg is hidden by a profile.");

  await world.run(api.scenes.save({ name: "Warm", devices: [{ id, keys: ["Temp"] }] }));
  await refine("Temp", { scale: 0.01 });
  const { devices } = await world.run(api.scenes.run({ name: "Warm" }));
  expect([devices[0].problem.message, values.Temp]).toEqual([expect.stringContaining("another scale"), 301]);

  await refine("Dbg", {});
  expect(valuesOf(await read()).Dbg).toBe(7);
  await refine("Prog", { hidden: true });
  const pin = { path: "/washer", interface: "com.acme.Washer", kind: "property", name: "Prog" };
  asked.length = 0;
  await world.run(api.inspector.pin({ id, address: pin, isPinned: true }));
  await read();
  expect(new Set(asked)).toEqual(new Set(["Temp", "Dbg"]));
  await world.run(device.close());
  await world.clock.advance(20_000);
  expect(await read()).toMatchObject({ online: false, entities: [{ value: 3.01 }, { key: "Dbg" }, {}] });
});

test("edits reach every device of the model, outlast a restart, and export nothing private", async () => {
  const { world, dataDir, api, add, addWasher } = await setUp();
  const cellar = await addWasher("Cellar");
  const attic = await addWasher("Attic");
  const other = await addWasher("Barn", "W-200", ["/other"]);
  const { id } = cellar;
  await Promise.all([
    cellar.refine("Dbg", { group: "Heat", label: "Coil" }),
    cellar.refine("Temp", { group: "Heat", readOnly: true }),
  ]);
  await expect(cellar.refine("Temp", { scale: 0 })).rejects.toThrow('"scale" cannot be 0');
  const [run, drain, service] = await world.run(api.profiles.methods({ id }));
  const addButton = (address, args) =>
    world.run(api.profiles.addButton({ id, label: "Empty it", address, arguments: args }));
  await expect(addButton(run.address, [300, true])).rejects.toThrow("Argument 1 of Run (y)");
  await expect(
    addButton({ path: "/Config", interface: "org.alljoyn.Config", name: "FactoryReset" }, []),
  ).rejects.toThrow("own services");
  await expect(addButton(service.address, ["1234"])).rejects.toThrow("pin may be a secret");
  await addButton(drain.address, []);
  expect(Object.keys(valuesOf(await attic.read()))).toEqual(["Temp", "Dbg", "Prog", "profile.emptyIt"]);
  await expect(attic.set({ Temp: 1 })).rejects.toThrow("read-only");
  expect(entityOf(await other.read(), "Dbg").label).toBe("Dbg");

  await world.run(api.profiles.setMatch({ id, match: { interface: "com.acme.Washer" } }));
  expect(cellar.asked).not.toContain("Drain");
  expect(entityOf(await other.set({ "profile.emptyIt": null }), "Dbg").label).toBe("Coil");
  expect(other.asked).toContain("Drain");
  const text = await api.profiles.export({ name: "acme w-100" });
  expect(text).toContain("member: com.acme.Washer.Dbg");
  expect(text).not.toMatch(new RegExp(`Cellar|405|/washer|${id}`));
  const restarted = await world.controller({ dataDir });
  expect(restarted.profiles.all).toEqual([(await api.profiles.check(fileOf(text))).profile]);

  const hall = await add(thermostat());
  await hall.refine("currentHumidity", { hidden: true });
  await hall.refine("targetTemperature", { label: "Wanted" });
  await expect(hall.refine("targetTemperature", { scale: 2 })).rejects.toThrow(
    "takes only hidden, label and group",
  );
  const state = await hall.read();
  expect([entityOf(state, "currentHumidity"), entityOf(state, "targetTemperature").label]).toEqual([
    undefined,
    "Wanted",
  ]);
});

test("the most exact profile decides each entity, and a button that does not fit says why", async () => {
  const { world, api, addWasher, ...house } = await setUp();
  const { read, refine, asked } = await addWasher("Twin tub", "W-100", ["/left", "/right"]);
  const keys = Object.keys(valuesOf(await read()));
  const member = (name, refinement) => ({ member: `com.acme.Washer.${name}`, ...refinement });
  const button = (key, more) => ({ key, label: key, method: "com.acme.Washer.Run", ...more });
  await house.import(
    profileFile({
      name: "Model",
      match: { model: "w-100" },
      entities: [member("Temp", { label: "Any" }), member("Temp", { path: "/right", label: "Right" })],
    }),
  );
  await house.import(
    profileFile({
      name: "Maker",
      match: { maker: "Acme" },
      entities: [
        member("Temp", { hidden: true }),
        member("Prog", { hidden: true }),
        member("Dbg", { hidden: true }),
      ],
      buttons: [
        button("where"),
        button("few", { path: "/left" }),
        button("gone", { method: "com.acme.Oven.Heat" }),
      ],
    }),
  );
  expect((await read()).entities).toMatchObject([
    { key: keys[0], label: "Any" },
    { key: keys[3], label: "Right" },
    { available: false, problem: { message: "Several objects have Run, so its button needs a path." } },
    {
      available: false,
      problem: { message: "Run takes arguments of the types y, b, but its button has 0." },
    },
  ]);

  await refine(keys[1], { hidden: false });
  expect(Object.keys(valuesOf(await read())).slice(0, 3)).toEqual([keys[0], keys[1], keys[3]]);
  for (const name of ["Model", "Maker"]) await world.run(api.profiles.remove({ name }));
  expect(Object.keys(valuesOf(await read()))).toEqual(keys);
  expect(asked.filter((each) => typeof each !== "string")).toEqual([]);
});

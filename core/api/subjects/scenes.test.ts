import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Action, Container, Property } from "../../services/control-panel/widgets.ts";
import { Response } from "../../services/lamp/interfaces.ts";
import { lightOf, toRaw } from "../../services/lamp/light.ts";
import { allPlaySpeaker } from "../../simulator/allplay.ts";
import { oven, speaker } from "../../simulator/devices.ts";
import { lamp } from "../../simulator/lamp.ts";
import { valuesOf } from "../../testing/entities.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { deviceWith } from "../../testing/panels.ts";
import { volumeSpeaker } from "../../testing/volume-speaker.ts";
import { World } from "../../testing/world.ts";

const keysOf = (scene) => scene.devices.map(({ settings }) => settings.map(({ key }) => key));
const problemsOf = ({ devices }) =>
  Object.fromEntries(devices.flatMap(({ name, problem }) => (problem ? [[name, problem.message]] : [])));

async function setUp() {
  const world = new World();
  const dataDir = temporaryFolder();
  const host = await world.appHost({ dataDir });
  const api = world.client(host);
  await world.clock.advance(10_000);

  async function add(spec) {
    const network = world.network.addHost();
    const device = await world.device(spec, network);
    const { id } = await world.run(api.devices.find({ query: device.bus.uniqueName }));
    return {
      id,
      device,
      network,
      set: (values) => world.run(api.entities.set({ id, values })),
      values: async () => valuesOf(await world.run(api.entities.read({ id }))),
    };
  }

  /** `sent` is each state that the bulb was given. */
  async function addLamp(name, details = {}) {
    const spec = lamp(world.clock, name, details);
    const { bulb } = spec;
    const sent = [];
    const transition = bulb.transition.bind(bulb);
    bulb.transition = (to, ms) => {
      sent.push(to);
      return transition(to, ms);
    };
    return { ...(await add(spec)), bulb, sent, light: () => lightOf(bulb.state) };
  }

  return {
    world,
    dataDir,
    host,
    api,
    add,
    addLamp,
    save: (name, ...picks) =>
      world.run(api.scenes.save({ name, devices: picks.map(({ id, keys }) => ({ id, keys })) })),
    run: (name) => world.run(api.scenes.run({ name })),
    editFile(change) {
      const path = join(dataDir, "scenes.json");
      const stored = JSON.parse(readFileSync(path, "utf8"));
      change(stored.scenes[0]);
      writeFileSync(path, JSON.stringify(stored));
    },
  };
}

describe("saving", () => {
  test("by default it takes lights and speakers, and no appliance, even with a widget named power", async () => {
    const { world, api, add, addLamp, save, run } = await setUp();
    const power = new Property("power", { type: "boolean", value: true });
    const heater = await add(deviceWith(power, new Property("volume", { type: "uint16" })));
    const light = await addLamp("Desk");
    const den = await add(speaker("Den"));
    const patio = await add(allPlaySpeaker(world.clock, "Patio"));
    await den.set({ volume: 20 });
    await patio.set({ volume: 30, mute: true });

    const [offer] = await world.run(api.scenes.offers({ ids: [heater.id] }));
    expect(offer.settings).toMatchObject([
      { key: "power", kind: "appliance", isDefault: false, text: "on" },
      { key: "volume", kind: "appliance", isDefault: false },
    ]);
    await expect(save("Warm", heater)).rejects.toThrow("There is nothing to save of Gadget.");
    const saved = await save("Evening", light, den, patio, heater);
    expect(keysOf(saved)).toEqual([
      ["power", "brightness", "colorTemperature"],
      ["volume", "mute"],
      ["volume", "mute"],
    ]);
    expect(saved.leftOut).toEqual(["Gadget"]);

    await light.set({ power: false, brightness: 5, color: "#0000ff" });
    await den.set({ volume: 70, mute: true });
    await patio.set({ volume: 5, mute: false });
    await heater.set({ power: false });
    expect(await run("evening")).toMatchObject({ name: "Evening", ok: true });
    expect(light.light()).toMatchObject({ on: true, brightness: 80, saturation: 0, kelvin: 2_700 });
    expect(await den.values()).toEqual({ volume: 20, mute: false });
    expect(await patio.values()).toEqual({ volume: 30, mute: true });
    expect(power.value).toBe(false);
  });

  test("buttons, readings and what may be a secret are never taken, even if picked", async () => {
    const { world, api, dataDir, add, save } = await setUp();
    const gadget = await add(
      deviceWith(
        new Action("start", {}),
        new Property("inside", { type: "uint16", writable: false }),
        new Property("kennwort", { type: "string", value: "hunter2" }),
        new Property("doorPin", { type: "uint16", value: 4711 }),
        new Property("spin", { type: "uint16" }),
      ),
    );
    const picking = (key) => expect(save("S", { ...gadget, keys: ["spin", key] })).rejects;
    await picking("start").toThrow('"start" of Gadget is a button, and a scene never presses one.');
    await picking("inside").toThrow("is read-only");
    await picking("kennwort").toThrow("could be a password");
    await picking("doorPin").toThrow("may be a secret");
    await picking("nothing").toThrow('Gadget has no entity "nothing". A scene can take: spin.');
    expect(await world.run(api.scenes.list())).toEqual([]);
    await save("S", { ...gadget, keys: ["spin"] });
    expect(readFileSync(join(dataDir, "scenes.json"), "utf8")).not.toMatch(/hunter2|doorPin/);
  });

  test("a device that cannot be read fails the save, and an edit can keep its values", async () => {
    const { world, api, addLamp, save } = await setUp();
    const desk = await addLamp("Desk");
    const hall = await addLamp("Hall");
    await save("Both", desk, hall);
    await world.run(hall.device.close());
    await world.clock.advance(120_000);
    await desk.set({ brightness: 10 });
    await expect(save("Both", desk, hall)).rejects.toThrow("Hall is offline");

    const devices = [{ id: desk.id }, { id: hall.id, keys: ["brightness"], keepsValues: true }];
    await world.run(api.scenes.save({ name: "Dim", edits: "Both", devices }));
    expect(await world.run(api.scenes.list())).toMatchObject([
      { name: "Dim", devices: [{ settings: [{}, { value: 10 }, {}] }, { settings: [{ value: 80 }] }] },
    ]);
  });

  test("names are unique in any case, and a scene keeps its place; every window is told", async () => {
    const { world, host, api, addLamp, save } = await setUp();
    const states = [];
    void world
      .client(host)
      .scenes.watch({}, (state) => states.push(state))
      .catch(() => {});
    await world.clock.waitFor(() => states[0]);
    expect(states).toEqual([{ scenes: [], hasLights: false }]);
    const desk = await addLamp("Desk");
    for (const name of ["One", "Two", " ONE "]) await save(name, desk);
    await world.run(api.scenes.rename({ name: "one", to: "First" }));

    const fails = (request) => expect(world.run(request)).rejects;
    await fails(api.scenes.rename({ name: "First", to: "two" })).toThrow('already a scene "Two"');
    await fails(api.scenes.save({ name: "two", devices: [{ id: desk.id }], overwrites: false })).toThrow(
      "already a scene",
    );
    await fails(api.scenes.save({ name: "all lights OFF", devices: [{ id: desk.id }] })).toThrow(
      "is built in",
    );
    await fails(api.scenes.save({ name: " ", devices: [{ id: desk.id }] })).toThrow("needs a name");
    await fails(api.scenes.delete({ name: "All lights off" })).toThrow("is built in");
    await fails(api.scenes.run({ name: "Three" })).toThrow('There is no scene "Three".');
    expect(states.at(-1)).toMatchObject({ scenes: [{ name: "First" }, { name: "Two" }], hasLights: true });
    await world.run(api.scenes.delete({ name: "first" }));
    expect(await world.run(api.scenes.list())).toMatchObject([{ name: "Two" }]);
  });
});

describe("a lamp", () => {
  test("gets its colour or its white, whichever it showed, in one change", async () => {
    const { addLamp, save, run } = await setUp();
    const desk = await addLamp("Desk");
    await desk.set({ colorTemperature: 5_000 });
    await save("White", desk);
    await desk.set({ color: "#ff8000", brightness: 30 });
    expect(keysOf(await save("Orange", desk))).toEqual([["power", "brightness", "color"]]);
    await expect(save("S", { ...desk, keys: ["colorTemperature"] })).rejects.toThrow("Pick color.");

    desk.sent.length = 0;
    expect((await run("White")).ok).toBe(true);
    expect(desk.light()).toMatchObject({ saturation: 0, kelvin: 5_000, brightness: 80 });
    expect((await run("Orange")).ok).toBe(true);
    expect(desk.light()).toMatchObject({ saturation: 100, hue: 30, brightness: 30 });
    expect(desk.sent).toHaveLength(2);
  });

  test("that is to be off is sent nothing else, whatever the file says", async () => {
    const { addLamp, save, run, editFile } = await setUp();
    const desk = await addLamp("Desk");
    await save("Dark", desk);
    editFile((scene) => (scene.devices[0].settings[0].value = false));
    expect((await run("Dark")).ok).toBe(true);
    expect(desk.sent).toEqual([{ OnOff: false }]);
    expect(keysOf(await save("Dark", desk))).toEqual([["power"]]);
  });

  test("is named if it says yes and does nothing, but not if it only rounds", async () => {
    const { addLamp, save, run } = await setUp();
    const stubborn = await addLamp("Stubborn");
    const coarse = await addLamp("Coarse");
    await save("Bright", stubborn, coarse);
    stubborn.bulb.transition = () => Response.ok;
    stubborn.bulb.state.Brightness = toRaw("brightness", 10);
    coarse.bulb.transition = () => Response.ok;
    coarse.bulb.state.Brightness = toRaw("brightness", 79);
    expect(problemsOf(await run("Bright"))).toEqual({
      Stubborn: 'Stubborn accepted the change, but "Brightness" is 10 %, not 80 %.',
    });
  });
});

describe("a speaker", () => {
  test("is muted before its volume changes, and unmuted after", async () => {
    const { host, add, save, run } = await setUp();
    const den = await add(speaker("Den"));
    await den.set({ volume: 90, mute: true });
    await save("Muted", den);
    await den.set({ volume: 10, mute: false });
    await save("Soft", den);
    const changes = [];
    host.controller.volume.changed.on(({ change }) => changes.push(change));
    await run("Muted");
    await run("Soft");
    expect(changes).toEqual([{ mute: true }, { volume: 90 }, { volume: 10 }, { mute: false }]);
  });

  test("is saved on its nearest step, and is named if it ignores the mute", async () => {
    const { add, save, run } = await setUp();
    const knob = volumeSpeaker("Knob", { volume: 37, range: [0, 100, 5] });
    await save("S", await add(knob.spec));
    Object.defineProperty(knob.state, "mute", { get: () => true, set() {} });
    expect(problemsOf(await run("S"))).toEqual({
      Knob: 'Knob accepted the change, but "Mute" is on, not off.',
    });
    expect(knob.state.volume).toBe(35);
  });
});

describe("an appliance", () => {
  test("has settings of the same name told apart by their headings", async () => {
    const { world, api, add } = await setUp();
    const compartment = (name) =>
      new Container(name, { label: name }, [new Property("cold", { type: "int16" })]);
    const { id } = await add(deviceWith(compartment("Fridge"), compartment("Freezer")));
    const [{ settings }] = await world.run(api.scenes.offers({ ids: [id] }));
    expect(settings.map(({ label }) => label).sort()).toEqual(["Cold (Freezer)", "Cold (Fridge)"]);
  });

  test("gets its programme before its numbers, and is not started", async () => {
    const { add, save, run } = await setUp();
    const cooker = await add(oven("Oven"));
    await cooker.set({ programme: "pizza", temperature: 200 });
    await save("Pizza", { ...cooker, keys: ["temperature", "programme"] });
    await cooker.set({ programme: "fan", temperature: 100 });
    expect((await run("Pizza")).ok).toBe(true);
    expect(await cooker.values()).toMatchObject({ programme: "pizza", temperature: 200, status: "Off" });
  });

  test("is not switched on if it does not take a value", async () => {
    const { add, save, run } = await setUp();
    const power = new Property("power", { type: "boolean", value: true });
    const heat = new Property("heat", { type: "uint16", value: 3 });
    await save("Warm", { ...(await add(deviceWith(power, heat))), keys: ["power", "heat"] });
    power.value = false;
    heat.value = 9;
    Object.defineProperty(heat, "value", { get: () => 9, set() {} });
    expect(problemsOf(await run("Warm"))).toEqual({
      Gadget: 'Gadget accepted the change, but "Heat" is 9, not 3.',
    });
    expect(power.value).toBe(false);
  });

  test("gets a disabled setting once another has enabled it, and is named if none does", async () => {
    const { world, add, save, run } = await setUp();
    const fan = new Property("fan", { type: "uint16", value: 2 });
    const power = new Property("power", {
      type: "boolean",
      value: true,
      onSet: (on) => fan.update({ enabled: on }),
    });
    const gadget = await add(deviceWith(fan, power));
    await save("Breeze", { ...gadget, keys: ["fan", "power"] });
    await save("Fan only", { ...gadget, keys: ["fan"] });
    await gadget.set({ fan: 5, power: false });
    await world.clock.advance(1_000);
    expect(problemsOf(await run("Fan only"))).toEqual({
      Gadget: 'Gadget allows no change at the moment, so "Fan" is 5, not 2.',
    });
    expect((await run("Breeze")).ok).toBe(true);
    expect([power.value, fan.value]).toEqual([true, 2]);
  });

  test("has no button pressed, if a saved key has become one or the file names one", async () => {
    const { world, add, save, run, editFile } = await setUp();
    const before = await add(deviceWith(new Property("boost", { type: "boolean", value: true })));
    await save("Boost", { ...before, keys: ["boost"] });
    await world.run(before.device.close());
    const pressed = [];
    const buttons = ["boost", "power"].map(
      (name) => new Action(name, { onRun: () => void pressed.push(name) }),
    );
    await add(deviceWith(...buttons));
    expect(problemsOf(await run("Boost")).Gadget).toBe(
      '"Boost" of Gadget is a button, and a scene never presses one.',
    );
    editFile((scene) => Object.assign(scene.devices[0].settings[0], { key: "power", kind: "light" }));
    expect((await run("Boost")).ok).toBe(false);
    expect(pressed).toEqual([]);
  });

  test("that wants its passcode is named, and the others follow", async () => {
    const { world, api, add, addLamp, save, run } = await setUp();
    const level = new Property("level", { type: "uint16", secured: true });
    const gadget = await add({ ...deviceWith(level), passcode: "1234" });
    const desk = await addLamp("Desk");
    const picks = [{ ...gadget, keys: ["level"] }, desk];
    await expect(save("Both", ...picks)).rejects.toMatchObject({ code: "passcode-required" });
    await world.run(api.security.unlock({ id: gadget.id, passcode: "1234" }));
    await save("Both", ...picks);
    await world.run(api.devices.forget({ id: gadget.id, evenIfOnline: true }));
    const { devices } = await run("Both");
    expect(devices.map(({ problem }) => problem?.code)).toEqual(["passcode-required", undefined]);
  });
});

describe("running", () => {
  test("a device that has died holds up no other, is named, and is sent nothing later", async () => {
    const { world, api, addLamp, save } = await setUp();
    const dead = await addLamp("Dead");
    const desk = await addLamp("Desk");
    await save("Both", dead, desk);
    await desk.set({ power: false });
    // Its session is given back, so the next change has to wait for a new one.
    await world.clock.advance(60_000);
    dead.network.isPlugged = false;

    const startedAt = world.clock.now();
    const running = api.scenes.run({ name: "Both" });
    await world.clock.waitFor(() => desk.light().on);
    expect(world.clock.now() - startedAt).toBeLessThan(1_000);
    expect(Object.keys(problemsOf(await world.run(running)))).toEqual(["Dead"]);
    expect(world.clock.now() - startedAt).toBeLessThan(11_000);
    dead.network.isPlugged = true;
    await world.clock.advance(120_000);
    expect(await dead.values()).toMatchObject({ power: true });
    expect(dead.sent).toEqual([]);
  });

  test("what waits behind a slow change is dropped when the time is up", async () => {
    const { world, api, add, save, run } = await setUp();
    const slow = new Property("slow", {
      type: "uint16",
      onSet: () => new Promise((resolve) => world.clock.after(12_000, resolve)),
    });
    const heat = new Property("heat", { type: "boolean", value: true });
    const gadget = await add(deviceWith(slow, heat));
    await save("Warm", { ...gadget, keys: ["heat"] });
    heat.value = false;
    const blocking = api.entities.set({ id: gadget.id, values: { slow: 1 } });
    expect(problemsOf(await run("Warm"))).toEqual({ Gadget: "Gadget did not answer within 10 s." });
    await world.run(blocking);
    await world.clock.advance(5_000);
    expect(heat.value).toBe(false);
  });

  test("from two windows at once, the later scene wins whole, and no device is blamed", async () => {
    const { world, host, api, add, addLamp, save } = await setUp();
    const desk = await addLamp("Desk");
    const den = await add(speaker("Den"));
    await den.set({ volume: 10, mute: true });
    await save("A", desk, den);
    await desk.set({ brightness: 20 });
    await den.set({ volume: 60, mute: false });
    await save("B", desk, den);
    const other = world.client(host);
    for (const [names, brightness, sound] of [
      ["BA", 80, { volume: 10, mute: true }],
      ["AB", 20, { volume: 60, mute: false }],
      ["AA", 80, { volume: 10, mute: true }],
    ]) {
      const runs = [api.scenes.run({ name: names[0] }), other.scenes.run({ name: names[1] })];
      expect((await world.run(Promise.all(runs))).map(problemsOf)).toEqual([{}, {}]);
      expect([desk.light().brightness, await den.values()]).toEqual([brightness, sound]);
    }
  });

  test("after a restart of both sides, it waits for its devices and tells twins apart", async () => {
    const { world, dataDir, host, addLamp, save } = await setUp();
    const twins = [await addLamp("Twin"), await addLamp("Twin")];
    const gone = await addLamp("Gone");
    await twins[0].set({ brightness: 11 });
    await twins[1].set({ brightness: 22 });
    await save("All", ...twins, gone);
    await world.run(
      Promise.all([host, gone.device, ...twins.map(({ device }) => device)].map((each) => each.close())),
    );

    const api = world.client(await world.appHost({ dataDir }));
    const running = api.scenes.run({ name: "All" });
    await world.clock.advance(3_000);
    const specs = twins.map(() => lamp(world.clock, "Twin"));
    for (const index of [1, 0]) await world.device(specs[index], twins[index].network);
    expect(problemsOf(await world.run(running))).toEqual({
      Gone: expect.stringContaining("Gone is offline"),
    });
    expect(specs.map(({ bulb }) => lightOf(bulb.state).brightness)).toEqual([11, 22]);
  });

  test("a device whose id has changed is known by its name, unless a twin has that too", async () => {
    const { addLamp, save, run, editFile } = await setUp();
    await save("One", await addLamp("Twin"));
    editFile((scene) => (scene.devices[0].id += "-0000"));
    expect((await run("One")).ok).toBe(true);
    await addLamp("Twin");
    expect(problemsOf(await run("One")).Twin).toContain("Twin was not found.");
  });

  test("a device that is forgotten leaves its scenes, and takes an emptied one with it", async () => {
    const { world, api, addLamp, save } = await setUp();
    const desk = await addLamp("Desk");
    const hall = await addLamp("Hall");
    await save("Both", desk, hall);
    await save("Hall", hall);
    await world.run(hall.device.close());
    await world.clock.advance(120_000);
    await world.run(api.devices.forget({ id: hall.id }));
    expect(await world.run(api.scenes.list())).toMatchObject([{ name: "Both", devices: [{ name: "Desk" }] }]);
  });
});

describe("All lights off", () => {
  test("switches off lights and nothing else, and names one that is offline", async () => {
    const { world, api, add, addLamp, run } = await setUp();
    const power = new Property("power", { type: "boolean", value: true });
    await add(deviceWith(power));
    await expect(world.run(api.scenes.allLightsOff())).rejects.toThrow("No light was found.");
    const desk = await addLamp("Desk");
    const hall = await addLamp("Hall");
    await world.run(hall.device.close());
    await world.clock.advance(120_000);
    expect(await run("all lights off")).toMatchObject({
      name: "All lights off",
      ok: false,
      devices: [{ name: "Desk" }, { name: "Hall", problem: { code: "device-offline" } }],
    });
    expect([desk.sent, power.value]).toEqual([[{ OnOff: false }], true]);
  });

  test("in a controller that has just started, each light goes off as it is found", async () => {
    const world = new World();
    const [early, late, tooLate] = ["Early", "Late", "Too late"].map((name) => lamp(world.clock, name));
    await world.device(early);
    const running = world.client(await world.appHost()).scenes.allLightsOff();
    await world.clock.advance(3_000);
    expect(early.bulb.state.OnOff).toBe(false);
    await world.device(late);
    expect(await world.run(running)).toMatchObject({
      ok: true,
      devices: [{ name: "Early" }, { name: "Late" }],
    });
    await world.device(tooLate);
    await world.clock.advance(10_000);
    expect([late, tooLate].map(({ bulb }) => bulb.state.OnOff)).toEqual([false, true]);
  });
});

test.for([
  ["Dark", 10_500, true],
  ["All lights off", 10_500, true],
  ["Dark", 13_000, false],
  ["All lights off", 13_000, false],
])("after a restart, %s with a lamp that is back after %i ms", async ([name, backMs, isWaitedFor]) => {
  const { world, dataDir, host, addLamp, save } = await setUp();
  const desk = await addLamp("Desk");
  await desk.set({ power: false });
  await save("Dark", desk);
  await world.run(host.close());
  await world.run(desk.device.close());

  const running = world.client(await world.appHost({ dataDir })).scenes.run({ name });
  await world.clock.advance(backMs);
  const back = lamp(world.clock, "Desk");
  await world.device(back);
  expect(await world.run(running)).toMatchObject({ ok: isWaitedFor, devices: [{ name: "Desk" }] });
  await world.clock.advance(10_000);
  expect(back.bulb.state.OnOff).toBe(!isWaitedFor);
});

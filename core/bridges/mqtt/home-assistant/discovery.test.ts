import fc from "fast-check";
import { expect, test } from "vitest";
import { JoyneryError } from "../../../base/errors.ts";
import { checkedValue } from "../../../drivers/values.ts";
import { airConditioner } from "../../../simulator/devices.ts";
import { DEVICE_SPECS } from "../../../simulator/house.ts";
import { lamp } from "../../../simulator/lamp.ts";
import { lock } from "../../../simulator/standard/small-devices.ts";
import { thermostat } from "../../../simulator/standard/thermostat.ts";
import { pairForEntities, valuesOf } from "../../../testing/entities.ts";
import { discover } from "../../../testing/home-assistant.ts";
import { mockAppliance } from "../../../testing/mock-appliance.ts";
import { randomEntities } from "../../../testing/random-entities.ts";
import { World } from "../../../testing/world.ts";
import { Topics } from "../topics.ts";
import { bridgeMessages, deviceMessages, discoveryFilter, ownDiscoveryTopic } from "./discovery.ts";

const ID = "d0123456789";
const topics = new Topics("joynery");
const summary = { id: ID, name: "Thing", manufacturer: "Acme", model: "" };
const flags = { writable: true, available: true };

function show(entities, own = topics) {
  const messages = deviceMessages({ summary, state: { entities }, room: "Hall" }, own, "homeassistant");
  const found = discover(messages.retained);
  const the = (platform) => found.find((each) => each.platform === platform);
  const read = (platform, option, payload) => messages.commands.get(the(platform).config[option])(payload);
  return { ...messages, found, the, read };
}

const lineOf = ({ platform, config }) =>
  [platform, config.name, config.device_class, config.unit_of_measurement, config.state_class]
    .filter(Boolean)
    .join(", ");

/** A simulated device, with one of its entities as Home Assistant shows it and sends to it. */
async function open(spec, platform, world?) {
  const device = await pairForEntities(spec, world);
  const look = async () => show((await device.read()).entities);
  async function send(option, payload) {
    await device.set((await look()).read(platform, option, payload));
    return (await look()).the(platform).state;
  }
  return { ...device, look, send };
}

test("every simulated device becomes entities that Home Assistant accepts", async () => {
  const world = new World();
  const lines = {};
  for (const [kind, spec] of Object.entries(DEVICE_SPECS)) {
    if (kind === "new-device") continue;
    const { look, device, controller } = await open(spec(world.clock), undefined, world);
    lines[kind] = (await look()).found.map(lineOf);
    await world.run(Promise.all([controller.close(), device.close()]));
  }
  expect(lines).toMatchObject({
    lamp: ["light"],
    speaker: ["number, Volume", "switch, Mute"],
    thermostat: [
      "climate",
      "sensor, Temperature, temperature, °C, measurement",
      "sensor, Humidity, humidity, %, measurement",
      "button, Acknowledge alerts",
    ],
    plug: [
      "switch, outlet",
      "sensor, Power use, power, W, measurement",
      "sensor, Energy used, energy, kWh, total_increasing",
      "button, Reset the meter",
    ],
    lock: ["lock", "sensor, Battery, battery, %, measurement", "binary_sensor, Charging, battery_charging"],
    sensor: expect.arrayContaining(["binary_sensor, Motion, motion"]),
    dishwasher: expect.arrayContaining(["sensor, Phase, enum", "sensor, Time left, duration, s"]),
    oven: expect.arrayContaining(["number, Temperature, °C", "select, Programme", "text, Date"]),
    "coffee-machine": expect.arrayContaining(["event, Coffee ready"]),
  });
});

test("an entity has its device, its room, a lasting id, and three reasons to be unavailable", () => {
  const { found, retained } = show([
    { ...flags, key: "left.eco", label: "Eco", type: "switch", available: false },
  ]);
  expect(found[0].topic).toBe(`homeassistant/switch/joynery/${ID}_left-eco/config`);
  expect(found[0].config).toMatchObject({
    unique_id: `joynery_${ID}_left-eco`,
    device: { identifiers: [`joynery_${ID}`], name: "Thing", manufacturer: "Acme", suggested_area: "Hall" },
    state_topic: `joynery/${ID}/left.eco`,
    command_topic: `joynery/${ID}/left.eco/set`,
  });
  const [bridge, device, own] = found[0].config.availability.map(({ topic }) => topic);
  expect([bridge, device]).toEqual([topics.bridgeAvailability, topics.availability(ID)]);
  expect(retained.get(own)).toBe("offline");
});

test("a lamp is one light, which shows a colour or a white", async () => {
  const world = new World();
  const { send, look } = await open(lamp(world.clock), "light", world);
  const command = (fields) => send("command_topic", JSON.stringify(fields));
  expect((await look()).the("light").config).toMatchObject({
    name: null,
    min_kelvin: 2200,
    max_kelvin: 6500,
  });

  const orange = { state: "ON", brightness: 40, color: { r: 255, g: 136, b: 0 } };
  expect(await command(orange)).toEqual({ ...orange, color_mode: "rgb" });
  const white = { state: "ON", brightness: 40, color_mode: "color_temp", color_temp: 6500 };
  expect(await command({ state: "ON", color_temp: 9000 })).toEqual(white);
  expect(await command({ state: "OFF" })).toEqual({ ...white, state: "OFF" });
  for (const bad of [
    null,
    "ON",
    { brightness: 4 },
    { state: "ON", brightness: 101 },
    { state: "ON", color: {} },
  ]) {
    await expect(command(bad)).rejects.toThrow("A light takes JSON");
  }
});

test.for([
  [{ Color: false }, ["color_temp"]],
  [{ Color: false, VariableColorTemp: false }, ["brightness"]],
  [{ Color: false, VariableColorTemp: false, Dimmable: false }, ["onoff"]],
])("a lamp with %j has the colour modes %j", async ([details, modes]) => {
  const world = new World();
  const { look } = await open(lamp(world.clock, "Lamp", details), "light", world);
  expect((await look()).found.map(({ config }) => config.supported_color_modes)).toEqual([modes]);
});

test("a thermostat is switched off by its mode, and takes the step nearest to a converted temperature", async () => {
  const { send } = await open(thermostat(), "climate");
  expect(await send("temperature_command_topic", "22.22222222222222")).toMatchObject({
    temperature: 22,
    action: "heating",
  });
  expect(await send("power_command_topic", "OFF")).toMatchObject({ mode: "off", action: "off" });
  expect(await send("power_command_topic", "ON")).toMatchObject({ mode: "auto" });
  expect(await send("mode_command_topic", "cool")).toMatchObject({ mode: "cool", current_humidity: 48 });
  expect(await send("power_command_topic", "ON")).toMatchObject({ mode: "cool" });
  await expect(send("mode_command_topic", "dry")).rejects.toThrow(
    "The mode is one of off, auto, heat, cool.",
  );
  await expect(send("temperature_command_topic", "30.1")).rejects.toThrow("from 5 to 30");
  await expect(send("temperature_command_topic", "")).rejects.toThrow("takes a number");
});

test("an air conditioner's panel is one climate entity, unless it has two temperatures to set", async () => {
  const { send, read } = await open(airConditioner(), "climate");
  expect(await send("temperature_command_topic", "19")).toMatchObject({ mode: "off", temperature: 19 });
  await send("fan_mode_command_topic", "Strong");
  expect(await send("mode_command_topic", "fan_only")).toMatchObject({
    mode: "fan_only",
    // The appliance disables it in this mode.
    temperature: null,
    fan_mode: "Strong",
    current_temperature: 27,
  });
  const state = await read();
  expect(valuesOf(state)).toMatchObject({ power: true, mode: "fan", fanSpeed: 3 });
  expect(show(state.entities).found.map(({ platform }) => platform)).not.toContain("switch");

  const night = { ...flags, key: "night", label: "At night", type: "number", value: 17, unit: "°C" };
  expect(show([...state.entities, night]).the("climate")).toBeUndefined();
});

test("each part of an appliance has its own entities, and a power switch gives the mode off", async () => {
  const power = () => ({ OnOffStatus: { IsOn: false }, OnControl: {}, OffControl: {} });
  const mock = mockAppliance({
    "/Cooler": {
      kind: "air-conditioner",
      ...power(),
      ClimateControlMode: { Mode: 2, SupportedModes: [2, 5, 6] },
      FanSpeedLevel: { MaxFanSpeedLevel: 3, AutoMode: 1 },
    },
    "/Light": { kind: "lamp", ...power(), Brightness: {} },
    "/Ice": { kind: "freezer", TargetTemperature: { MinValue: -24, MaxValue: -16 }, ClosedStatus: {} },
  });
  const { send, look } = await open(mock.spec, "climate");
  const { found, the } = await look();
  expect(found.map(lineOf)).toEqual([
    "climate, Air conditioner",
    "light, Lamp",
    "select, Air conditioner: Mode",
    "number, Freezer: Target temperature, temperature, °C",
    "binary_sensor, Freezer: Door, door",
  ]);
  expect(the("climate").config).toMatchObject({
    modes: ["off", "cool", "dry"],
    fan_modes: ["auto", "1", "2", "3"],
  });
  expect(the("climate").state).toEqual({ mode: "off", action: "off", fan_mode: "auto" });
  expect(the("binary_sensor").config.payload_on).toBe("False");

  await send("mode_command_topic", "dry");
  await send("fan_mode_command_topic", "2");
  await send("mode_command_topic", "off");
  expect(mock.received).toEqual(["SwitchOn", "Mode=5", "AutoMode=0", "FanSpeedLevel=2", "SwitchOff"]);
});

test("a lock is locked and unlocked, and by no other word", async () => {
  const { send, read } = await open(lock(), "lock");
  for (const [word, locked] of [
    ["UNLOCK", false],
    ["LOCK", true],
  ]) {
    await send("command_topic", word);
    expect(valuesOf(await read())).toMatchObject({ locked });
  }
  await expect(send("command_topic", "OPEN")).rejects.toThrow("A lock takes LOCK or UNLOCK.");
});

test("a choice's labels are made unique, and what it did not list is unknown", () => {
  const options = ["None", "Eco", " Eco", ""].map((label, value) => ({ value, label }));
  const choice = { ...flags, key: "mode", label: "Mode", type: "choice", options, value: 7 };
  const select = show([choice]);
  expect(select.the("select")).toMatchObject({
    state: "None",
    config: { options: ["None (1)", "Eco", "Eco (3)", "3"] },
  });
  expect(select.read("select", "command_topic", "Eco (3)")).toEqual({ mode: 2 });
  const sensor = show([{ ...choice, writable: false, value: 1 }]);
  expect(sensor.the("sensor").state).toBe("Eco");
  // The bridge clears a topic that has gone.
  expect(sensor.retained.has(select.the("select").topic)).toBe(false);
});

test("each of a button's answers is a button", () => {
  const options = [
    { value: "cancel", label: "No change" },
    { value: 60, label: "1 hour" },
  ];
  const { found } = show([
    { ...flags, key: "later", label: "Start later", type: "button", value: null, options },
  ]);
  expect(found.map(({ config }) => [config.name, config.command_topic, config.payload_press])).toEqual([
    ["Start later: No change", topics.set(ID, "later"), '"cancel"'],
    ["Start later: 1 hour", topics.set(ID, "later"), "60"],
  ]);
});

test("the bridge has scenes and notifications, and tells its own topics from another Joynery's", () => {
  const about = { sceneNames: ["Film {{ 1 }}", "a/b"], version: "1.0.0" };
  const found = discover(bridgeMessages(about, topics, "ha/x"), "ha/x");
  expect(found.map(({ platform }) => platform)).toEqual([
    "binary_sensor",
    "event",
    "notify",
    "scene",
    "scene",
  ]);
  expect(found[0].config.availability).toBeUndefined();
  expect(found[3].config).toMatchObject({ command_topic: topics.runScene, payload_on: '"Film {{ 1 }}"' });
  expect(ownDiscoveryTopic(found[3].topic, topics, "ha/x")).toEqual({ deviceId: undefined });

  const all = ["joynery", "joynery/2", "joynery-2", "home"].map((prefix) => new Topics(prefix));
  const event = { ...flags, key: "rang", label: "Rang", type: "event", value: null };
  for (const own of all) {
    const { topic } = show([event], own).found[0];
    expect(topic).toMatch(new RegExp(`^${discoveryFilter(own, "homeassistant").replaceAll("+", "[^/]+")}$`));
    const owners = all.map((each) => ownDiscoveryTopic(topic, each, "homeassistant"));
    expect(owners).toEqual(all.map((each) => (each === own ? { deviceId: ID } : undefined)));
  }
  expect(
    ownDiscoveryTopic("homeassistant/light/joynery/my_lamp/config", topics, "homeassistant"),
  ).toBeUndefined();
});

test("any entities give messages that Home Assistant accepts, and commands that name those entities", () => {
  const platforms = new Set();
  const property = fc.property(randomEntities, fc.string(), (entities, junk) => {
    const { found, retained, commands } = show(entities);
    const keys = entities.map(({ key }) => key);
    for (const topic of [...retained.keys()].slice(found.length)) {
      expect(topic).toMatch(/^joynery\/\w+\/@[\w.%~-]+$/);
    }
    for (const [topic, read] of commands) {
      expect(topic).toMatch(/^joynery\/\w+\/@[\w.%~-]+\/set$/);
      for (const payload of [
        junk,
        "ON",
        "off",
        "heat",
        "1",
        "LOCK",
        '{"state":"ON","color_temp":1,"brightness":1}',
      ]) {
        expect(keys).toEqual(expect.arrayContaining(Object.keys(orRefused(() => read(payload)))));
      }
    }
    for (const { platform, config } of found) {
      platforms.add(platform);
      if (platform !== "select") continue;
      const chosen = config.options.map(
        (label) => Object.entries(commands.get(config.command_topic)(label))[0],
      );
      const entity = entities.find(({ key }) => key === chosen[0][0]);
      const taken = chosen.map(([, value]) => checkedValue({ entity: { ...entity, ...flags } }, value));
      expect(taken).toEqual(entity.options.map(({ value }) => value));
    }
  });
  fc.assert(property, { seed: 20, numRuns: 150 });
  expect(platforms.size).toBe(11);
});

function orRefused(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof JoyneryError) return {};
    throw error;
  }
}

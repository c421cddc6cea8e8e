import { expect, test } from "vitest";
import { BusError, statusError } from "../../base/errors.ts";
import { applianceError } from "../../services/appliance/interfaces/errors.ts";
import { SmartSpaces } from "../../services/appliance/interfaces/index.ts";
import { TIME_NOT_SET, TIME_NOT_SUPPORTED } from "../../services/appliance/interfaces/values.ts";
import { entityOf, pairForEntities, valuesOf } from "../../testing/entities.ts";
import { mockAppliance } from "../../testing/mock-appliance.ts";
import { FEATURES } from "./features.ts";

async function withMock(objects, options?) {
  const mock = mockAppliance(objects, options);
  return { ...mock, ...(await pairForEntities(mock.spec)) };
}

const ON_OFF = () => ({ OnOffStatus: {}, OnControl: {}, OffControl: {} });
const keysWhere = (state, isWanted) => state.entities.filter(isWanted).map(({ key }) => key);
const fails = (error) => () => {
  throw error;
};

test("every interface has a feature, and gives a value or a button", async () => {
  const declared = Object.values(SmartSpaces);
  expect(declared).toHaveLength(51);
  expect(new Set(FEATURES.map(({ declaration }) => declaration))).toEqual(new Set(declared));

  const supported = {
    MaxLevel: 3,
    MaxValue: 50,
    MaxFanSpeedLevel: 3,
    MaxSetMinutes: 30,
    NumberOfHeatingZones: 1,
    HeatingLevels: [1],
    TotalNumberOfChannels: 1,
    MinTemperature: 2700,
    Temperature: 3000,
    PlugInUnits: [["/Probe", 20, true]],
    SupportedInputSources: [[1, 8, 1, 2, ""]],
  };
  const names = Object.keys(SmartSpaces);
  for (const some of [names.slice(0, 26), names.slice(26)]) {
    const { read } = await withMock(
      Object.fromEntries(some.map((name) => [`/${name}`, { [name]: supported }])),
    );
    const state = await read();
    const shown = keysWhere(state, ({ type, value }) => type === "button" || value !== null);
    const prefixes = new Set(shown.map((key) => key.split(".")[0].toLowerCase()));
    expect([...prefixes].sort()).toEqual(some.map((name) => name.toLowerCase()).sort());
  }
});

test.for([
  {
    name: "special values give no entity, no write and no silly number",
    object: {
      TargetTemperature: { TargetValue: NaN, MinValue: 5, MaxValue: 5 },
      FanSpeedLevel: { FanSpeedLevel: 0, MaxFanSpeedLevel: 1, AutoMode: 0xff },
      WindDirection: { HorizontalAutoMode: 0xff, VerticalAutoMode: 0xff },
      WaterLevel: { SupplySource: 0xff },
      BatteryStatus: { CurrentValue: 0xff },
      ColorTemperature: { MinTemperature: 0, MaxTemperature: 0 },
      FilterStatus: { LifeRemaining: 40, ExpectedLifeInDays: 0xffff },
      SpinSpeedLevel: { MaxLevel: 4, TargetLevel: 2 },
      SoilLevel: {},
      TimeDisplay: { SupportedDisplayTimeFormats: [0] },
      Timer: {
        EstimatedTimeToEnd: TIME_NOT_SET,
        RunningTime: TIME_NOT_SUPPORTED,
        TargetDuration: 0x7fffffff,
        TargetTimeToStart: TIME_NOT_SUPPORTED,
        TargetTimeToStop: TIME_NOT_SUPPORTED,
      },
    },
    values: {
      timeLeft: null,
      targetTemperature: null,
      colorTemperature: null,
      spinSpeed: 2,
      fanSpeed: 0,
      battery: null,
      charging: false,
      filterLife: 40,
      displayClock: "12-hour",
    },
    writable: [],
  },
  {
    name: "humidity is a level where it is no percentage",
    object: {
      CurrentHumidity: { CurrentValue: 2, MaxValue: 5 },
      TargetHumidity: { TargetValue: 3, SelectableHumidityLevels: [1, 3] },
      CurrentAirQuality: { ContaminantType: 1, CurrentValue: Math.fround(612.3) },
      FilterStatus: { LifeRemaining: 40, ExpectedLifeInDays: 90, Manufacturer: "Acme", PartNumber: "F1" },
    },
    values: {
      humidityLevel: 2,
      targetHumidityLevel: 3,
      co2: 612.3,
      filterLife: 40,
      filterDays: 36,
      filterType: "Acme, F1",
    },
    writable: ["targetHumidityLevel"],
  },
  {
    name: "a plug has a switch",
    object: { kind: "plug", ...ON_OFF() },
    values: { power: false },
    writable: ["power"],
  },
  {
    name: "what can only be switched off has a button",
    object: { kind: "plug", OnOffStatus: { IsOn: true }, OffControl: {} },
    values: { power: true, switchOff: null },
    writable: ["switchOff"],
  },
  {
    name: "a hob has buttons and zones, even if it does not give its kind",
    object: {
      ...ON_OFF(),
      HeatingZone: { NumberOfHeatingZones: 2, HeatingLevels: [0, 7], MaxHeatingLevels: [9, 9] },
    },
    values: { power: false, switchOn: null, switchOff: null, zone1: 0, zone2: 7 },
    writable: ["switchOn", "switchOff"],
  },
])("$name", async ({ object, values, writable }) => {
  const { read, received } = await withMock({ "/A": object });
  const state = await read();
  expect(Object.entries(valuesOf(state))).toEqual(Object.entries(values));
  expect(keysWhere(state, (entity) => entity.writable)).toEqual(writable);
  expect(received).toEqual([]);
});

test("values are sent in the device's own terms, and read back without a signal", async () => {
  const OnOffStatus = { IsOn: false };
  const channels = Array.from({ length: 70 }, (_, index) => [`id${index}`, String(index), "News"]);
  const { set, received } = await withMock({
    "/A": {
      OnOffStatus,
      OnControl: { SwitchOn: () => void (OnOffStatus.IsOn = true) },
      OffControl: {},
      // Its steps are degrees Fahrenheit.
      TargetTemperature: { MinValue: 10, MaxValue: 30, StepValue: 5 / 9 },
      ClimateControlMode: { SupportedModes: [0, 5, 40] },
      Brightness: {},
      Color: {},
      Channel: {
        TotalNumberOfChannels: 70,
        GetChannelList: ({ startingRecord, numRecords }) =>
          channels.slice(startingRecord, startingRecord + numRecords),
      },
    },
  });
  await expect(set({ mode: "heat" })).rejects.toThrow("off (Off), dry (Dry), 40 (Mode 40)");
  const wanted = { power: true, targetTemperature: 21, mode: "dry", brightness: 25, color: "#0000ff" };
  expect(valuesOf(await set({ ...wanted, channel: "69 News" }))).toMatchObject({
    ...wanted,
    channel: "id69",
  });
  expect(received.join(", ")).toBe(
    "GetChannelList 0 50, GetChannelList 50 20, SwitchOn, TargetValue=21, Mode=5, Brightness=0.25, Hue=240, Saturation=1, ChannelId=id69",
  );
});

test("a washer offers the commands of its state, names its maker's phases, and starts later by its own clock", async () => {
  const CycleControl = {
    SupportedOperationalStates: [0, 1, 2, 4, 5],
    SupportedOperationalCommands: [0, 1, 3],
  };
  const Timer = { ReferenceTimer: 500, TargetTimeToStart: 800, EstimatedTimeToEnd: 90 };
  const LaundryCyclePhase = {
    CyclePhase: 0x80,
    SupportedCyclePhases: [2, 0x80],
    GetVendorPhasesDescription: ({ languageTag }) =>
      languageTag === "en"
        ? [[0x80, "Soaking", "It rests in water."]]
        : fails(applianceError("LanguageNotSupported"))(),
  };
  const { watch, set, change, world, received } = await withMock({
    "/A": { kind: "washer", ...ON_OFF(), CycleControl, Timer, LaundryCyclePhase, UnlockControl: {} },
  });
  const watched = await watch();
  expect(entityOf(watched.state, "phase")).toMatchObject({
    value: 0x80,
    appliance: "washer",
    description: "It rests in water.",
    options: [
      { value: "washing", label: "Washing" },
      { value: 0x80, label: "Soaking" },
    ],
  });
  expect(watched.state.entities.flatMap(({ question }) => question ?? []).slice(0, 4)).toEqual([
    "Switch on Mock?",
    "Start Mock?",
    "Resume Mock?",
    "Unlock Mock?",
  ]);

  const isCommand = ({ key, available }) => available && ["start", "pause", "resume", "stop"].includes(key);
  for (const [code, word, commands] of [
    [2, "ready", ["start"]],
    [1, "working", ["stop"]],
    [4, "paused", ["resume", "stop"]],
    [0, "idle", []],
  ]) {
    change(CycleControl, { OperationalState: code });
    await world.clock.waitFor(() => valuesOf(watched.state).cycleState === word, 1_000);
    expect(keysWhere(watched.state, isCommand)).toEqual(commands);
  }

  expect(valuesOf(watched.state)).toMatchObject({ startsIn: 300, timeLeft: 90 });
  Timer.ReferenceTimer = 507;
  received.length = 0;
  await set({ startLater: "cancel" });
  await set({ startLater: "1 hour" });
  expect(received).toEqual(["SetTargetTimeToStart 4107"]);
  Timer.EstimatedTimeToEnd = 80;
  await world.clock.waitFor(() => valuesOf(watched.state).timeLeft === 80, 21_000);
});

test("parts are named and grouped, and remote control holds for a part and what belongs to it", async () => {
  const whole = { IsControllable: true };
  const upper = { IsControllable: false };
  const { watch, set, change, world, received } = await withMock({
    "/Range/Upper": { kind: "oven", RemoteControllability: upper, RapidMode: {} },
    "/Range/Upper/Door": { UnlockControl: {} },
    "/Range/LowerOven": { kind: "oven", RapidMode: {} },
    "/Range/B": { kind: "cooker-hood", RapidMode: {} },
    "/Range": { kind: "root", ...ON_OFF(), RemoteControllability: whole },
  });
  const watched = await watch();
  expect(watched.state.entities.map(({ key, group, available }) => [key, group, available])).toEqual([
    ["power", undefined, true],
    ["switchOn", undefined, true],
    ["switchOff", undefined, true],
    ["remoteControl", undefined, true],
    ["upper.rapid", "Oven (upper)", false],
    ["upper.remoteControl", "Oven (upper)", true],
    ["door.unlock", "Door", false],
    ["lowerOven.rapid", "Lower oven", true],
    ["b.rapid", "Cooker hood", true],
  ]);
  expect(entityOf(watched.state, "door.unlock")).toMatchObject({
    appliance: "oven",
    question: "Unlock Mock (Door)?",
  });

  change(whole, { IsControllable: false });
  await world.clock.waitFor(() => valuesOf(watched.state).remoteControl === false, 1_000);
  expect(keysWhere(watched.state, ({ writable, available }) => writable && available)).toEqual([]);
  await expect(set({ "b.rapid": true })).rejects.toThrow("Mock has its remote control switched off.");
  expect(received).toEqual([]);
});

test("alerts and refusals come in words", async () => {
  const Alerts = {
    GetAlertCodesDescription: () => [[0x8001, "The door is open"]],
    AcknowledgeAllAlerts: undefined,
  };
  const { watch, set, change, world } = await withMock({
    "/Freezer": { kind: "freezer", Alerts },
    "/Leak": { kind: "water-sensor", TriggerSensor: { CurrentlyTriggered: true }, Alerts: {} },
  });
  const watched = await watch();
  expect(entityOf(watched.state, "freezer.acknowledgeAlerts").available).toBe(false);
  change(Alerts, {
    Alerts: [
      [1, 0x8001, true],
      [2, 0x8002, false],
    ],
  });
  await world.clock.waitFor(() => watched.state.alerts.length > 1, 1_000);
  expect(watched.state.alerts).toEqual([
    { key: "freezer.alert-32769", severity: "alarm", text: "Freezer: The door is open" },
    { key: "leak.triggered", severity: "alarm", text: "Water sensor: Water detected" },
    { key: "freezer.alert-32770", severity: "fault", text: "Freezer: Alert with the maker's code 0x8002" },
  ]);

  for (const [error, words] of [
    [applianceError("NotAcceptableDueToInternalState"), "Mock cannot do that in its present state."],
    [new BusError("org.alljoyn.Error.SmartSpaces.RemoteControlDisabled"), "remote control switched off"],
    [statusError("ER_INVALID_DATA"), "Mock does not accept that value."],
  ]) {
    Alerts.AcknowledgeAllAlerts = fails(error);
    await expect(set({ "freezer.acknowledgeAlerts": null })).rejects.toThrow(words);
  }
});

test("an interface that fails takes no other with it, and is tried again", async () => {
  const ClosedStatus = { IsClosed: () => new Promise(() => {}) };
  const withText = (standard) => ({ ...standard, properties: { RapidMode: { type: "s", access: "read" } } });
  const { watch, set, world } = await withMock(
    {
      "/A": {
        ClosedStatus,
        LockedStatus: { IsLocked: fails(statusError("ER_FAIL")) },
        CurrentTemperature: { CurrentValue: 4, Precision: fails(statusError("ER_FAIL")) },
        RapidMode: { RapidMode: "yes" },
        ResourceSaving: {},
      },
    },
    { declare: (each) => (each.name === SmartSpaces.RapidMode.name ? withText(each) : each) },
  );
  const after = await set({ eco: true });
  expect(valuesOf(after)).toEqual({
    locked: null,
    currentTemperature: 4,
    closed: null,
    rapid: null,
    eco: true,
  });
  expect(keysWhere(after, ({ available }) => available)).toEqual(["currentTemperature", "eco"]);
  expect(after.problem.message).toBe("Part of the state of Mock cannot be read.");

  const watched = await watch();
  ClosedStatus.IsClosed = true;
  await world.clock.waitFor(() => entityOf(watched.state, "closed").available, 80_000);
});

test("an appliance with every interface is read once and then left alone, unless its signals do not come", async () => {
  const everything = Object.fromEntries(Object.keys(SmartSpaces).map((name) => [name, {}]));
  everything.RemoteControllability = { IsControllable: true };
  const { controller, world, reads, set, watch } = await withMock(
    { "/A": everything },
    { security: { mechanisms: ["ECDHE_SPEKE", "ECDHE_NULL"] } },
  );
  void controller.entities.watch(undefined, () => {}, new AbortController().signal, { isPassive: true });
  const after = await set({ mute: true });
  expect(after.problem).toBeUndefined();
  expect(reads.filter((name, index) => reads.indexOf(name) !== index)).toEqual(["AudioVolume"]);

  reads.length = 0;
  await world.clock.advance(61_000);
  expect(new Set(reads)).toEqual(new Set(["AudioVolume", "Timer"]));

  // While a person looks, all are checked in turn.
  const watched = await watch();
  everything.ClosedStatus.IsClosed = true;
  reads.length = 0;
  await world.clock.waitFor(() => valuesOf(watched.state).closed, 600_000);
  expect(reads.length).toBeLessThan(200);
});

test("an appliance with a passcode is locked until that is given", async () => {
  const objects = { "/A": { kind: "lock", LockedStatus: { IsLocked: true } } };
  const { watch, world, controller, id } = await withMock(objects, { security: {}, passcode: "1234" });
  const watched = await watch();
  expect(watched.state).toMatchObject({ entities: [], problem: { code: "passcode-required" } });
  await world.run(controller.authentication.unlock(id, "1234"));
  await world.clock.waitFor(() => valuesOf(watched.state).locked === true, 1_000);
});

// The device side, over the bus and without our own driver, which would not send most of these requests.
import { describe, expect, test, vi } from "vitest";
import { startDevice } from "../../device/start-device.ts";
import { checkApplianceAccess } from "../../device/with-appliance.ts";
import { namedValues } from "../../rpc/drafts.ts";
import { standardDevice } from "../../simulator/standard/standard-device.ts";
import { recorded } from "../../testing/recorded.ts";
import { World } from "../../testing/world.ts";
import { decodeMessage } from "../../wire/message.ts";
import { watchAnnouncements } from "../about/announcements.ts";
import { About } from "../about/interfaces.ts";
import { Config } from "../config/interface.ts";
import { Appliance } from "./device-part.ts";
import { applianceError } from "./interfaces/errors.ts";
import { SmartSpaces } from "./interfaces/index.ts";
import { TIME_NOT_SET, TIME_NOT_SUPPORTED } from "./interfaces/values.ts";
import { partsOf } from "./kinds.ts";

const specOf = (parts) =>
  standardDevice({ name: "Test", model: "T", description: "", location: "Sample Location", parts });

async function serve(...parts) {
  const world = new World();
  const device = await world.device(specOf(parts));
  const { bus } = await world.app({ security: { mechanisms: ["ECDHE_NULL"] } });
  const heard = new Set();
  await world.run(watchAnnouncements(bus, ({ busName }) => heard.add(busName)));
  const join = async () => {
    await world.clock.waitFor(() => heard.has(device.bus.uniqueName));
    const session = await world.run(bus.joinSession(device.bus.uniqueName, 900));
    const proxy = (name, { path } = parts[0]) => session.proxy(path, SmartSpaces[name]);
    /** Gives the result, or the end of the error's name. */
    const outcome = (promise) => world.run(promise.catch(({ errorName }) => errorName.replace(/.*\./, "")));
    return {
      session,
      proxy,
      call: (name, method, args?, part?) => outcome(proxy(name, part).methods[method](args)),
      write: (name, property, value, part?) =>
        outcome(
          proxy(name, part)
            .set(property, value)
            .then(() => proxy(name, part).get(property)),
        ),
    };
  };
  return { world, device, join, ...(await join()) };
}

test("a written value is adjusted or refused as the standard says, before the handler hears of it", async () => {
  const setTargetValue = vi.fn();
  const part = new Appliance("other", {
    TargetTemperature: { TargetValue: 20, MinValue: 5.1, MaxValue: 30, StepValue: 0.2, setTargetValue },
    TargetHumidity: { TargetValue: 1, MinValue: 3, MaxValue: 3, SelectableHumidityLevels: [1, 3] },
    ClimateControlMode: { Mode: 0, SupportedModes: [0, 2], OperationalState: 0 },
    FanSpeedLevel: { FanSpeedLevel: 1, MaxFanSpeedLevel: 3 },
    WindDirection: {
      ...{ HorizontalDirection: 0, HorizontalMax: 0 },
      ...{ VerticalDirection: 0, VerticalMax: 4, VerticalAutoMode: 0 },
    },
    Color: { Hue: 0, Saturation: 0 },
    AudioVolume: { Volume: 1, MaxVolume: 40, Mute: false },
    AudioVideoInput: { InputSourceId: 7, SupportedInputSources: [[7, 1, 1, 1, "HDMI"]] },
    LanguageDisplay: { DisplayLanguage: "en", SupportedDisplayLanguages: ["en", "de"] },
  });
  const { write } = await serve(part);
  for (const [name, property, asked, expected] of [
    ["TargetTemperature", "TargetValue", 21.35, 21.3],
    ["TargetTemperature", "TargetValue", Infinity, 30],
    ["TargetTemperature", "TargetValue", -40, 5.1],
    ["TargetTemperature", "TargetValue", NaN, "InvalidValue"],
    ["TargetHumidity", "TargetValue", 2, "InvalidValue"],
    ["TargetHumidity", "TargetValue", 3, 3],
    ["ClimateControlMode", "Mode", 1, "InvalidValue"],
    ["ClimateControlMode", "Mode", 2, 2],
    ["FanSpeedLevel", "FanSpeedLevel", 0, "InvalidValue"],
    ["FanSpeedLevel", "FanSpeedLevel", 4, "InvalidValue"],
    ["FanSpeedLevel", "AutoMode", 1, "FeatureNotAvailable"],
    ["WindDirection", "HorizontalDirection", 0, "FeatureNotAvailable"],
    ["WindDirection", "VerticalDirection", 9, 4],
    ["WindDirection", "VerticalAutoMode", 0xff, "InvalidValue"],
    ["Color", "Saturation", 1.5, 1],
    ["AudioVolume", "Volume", 200, 40],
    ["AudioVolume", "Mute", true, true],
    ["AudioVideoInput", "InputSourceId", 8, "InvalidValue"],
    ["LanguageDisplay", "DisplayLanguage", "fr", "LanguageNotSupported"],
  ]) {
    expect(await write(name, property, asked), `${name}.${property}=${asked}`).toBe(expected);
  }
  expect(setTargetValue.mock.calls).toEqual([[21.3], [30], [5.1]]);
});

test("a change takes effect only when its handler has succeeded", async () => {
  let finishLocking;
  const part = new Appliance("lock", {
    LockedStatus: { IsLocked: false },
    LockControl: { Lock: () => new Promise((resolve) => (finishLocking = resolve)) },
    UnlockControl: { Unlock: () => Promise.reject(new Error("The motor has jammed")) },
    RapidMode: { RapidMode: false, setRapidMode: () => Promise.reject(applianceError("InvalidValue")) },
  });
  const { world, proxy, call, write } = await serve(part);
  const locking = proxy("LockControl").methods.Lock();
  await world.clock.waitFor(() => finishLocking);
  expect(part.values.LockedStatus.IsLocked).toBe(false);
  finishLocking();
  await world.run(locking);
  expect(await call("UnlockControl", "Unlock")).toBe("ErStatus");
  expect(await write("RapidMode", "RapidMode", true)).toBe("InvalidValue");
  expect(part.values).toMatchObject({ LockedStatus: { IsLocked: true }, RapidMode: { RapidMode: false } });
});

test("a cycle takes only the commands of its state, and the handler may choose the next", async () => {
  const [start, stop, pause, resume] = [0, 1, 2, 3];
  const [idle, working, ready, delayed, paused] = [0, 1, 2, 3, 4];
  const part = new Appliance("washer", {
    CycleControl: {
      OperationalState: idle,
      SupportedOperationalStates: [idle, working, ready, delayed, paused],
      SupportedOperationalCommands: [start, stop, pause],
      ExecuteOperationalCommand({ command }) {
        if (command === start && Timer.TargetTimeToStart > 0) CycleControl.OperationalState = delayed;
      },
    },
    Timer: { SetTargetTimeToStart() {} },
  });
  const { CycleControl, Timer } = part.values;
  expect(Timer).toMatchObject({ TargetTimeToStart: TIME_NOT_SET, TargetTimeToStop: TIME_NOT_SUPPORTED });
  const { call } = await serve(part);
  const execute = async (command) => {
    const outcome = await call("CycleControl", "ExecuteOperationalCommand", { command });
    return typeof outcome === "string" ? outcome : CycleControl.OperationalState;
  };
  expect(await execute(start)).toBe("NotAcceptableDueToInternalState");
  CycleControl.OperationalState = ready;
  for (const [command, expected] of [
    [start, working],
    [start, "NotAcceptableDueToInternalState"],
    [pause, paused],
    [resume, "InvalidValue"],
    [stop, ready],
  ]) {
    expect(await execute(command)).toBe(expected);
  }
  expect(await call("Timer", "SetTargetTimeToStop", { targetTimeToStop: 60 })).toBe("InvalidValue");
  await call("Timer", "SetTargetTimeToStart", { targetTimeToStart: 60 });
  expect(await execute(start)).toBe(delayed);
});

test("remote control covers a part and those below it, and never reading", async () => {
  const compartment = (path, more = {}) =>
    new Appliance("freezer", { RapidMode: { RapidMode: false }, ...more }, { path });
  const Alerts = {
    Alerts: [
      [1, 0x8001, true],
      [0, 0x8002, true],
    ],
    descriptions: { 0x8001: { en: "Too warm" } },
  };
  const locked = compartment("/Top", { RemoteControllability: { IsControllable: false }, Alerts });
  const [drawer, neighbour] = [compartment("/Top/Drawer"), compartment("/TopLeft")];
  const { call, write } = await serve(locked, drawer, neighbour);
  expect(await write("RapidMode", "RapidMode", true, drawer)).toBe("RemoteControlDisabled");
  expect(await write("RapidMode", "RapidMode", true, neighbour)).toBe(true);
  expect(await call("Alerts", "AcknowledgeAllAlerts")).toBe("RemoteControlDisabled");
  const describeIn = (languageTag) => call("Alerts", "GetAlertCodesDescription", { languageTag });
  expect(await describeIn("en-GB")).toEqual({ description: [[0x8001, "Too warm"]] });
  expect(await describeIn("fr")).toBe("LanguageNotSupported");

  locked.values.RemoteControllability.IsControllable = true;
  await call("Alerts", "AcknowledgeAlert", { alertCode: 0x8002 });
  expect(locked.values.Alerts.Alerts.map(([, , waits]) => waits)).toEqual([true, false]);
});

test("each change is signalled once, also after a restart, and a value set meanwhile is kept", async () => {
  const part = new Appliance("hob", {
    HeatingZone: { NumberOfHeatingZones: 2, MaxHeatingLevels: [9, 9], HeatingLevels: [0, 0] },
  });
  const { HeatingZone } = part.values;
  const { world, join, ...first } = await serve(part);
  const heard = [];
  const follow = async ({ proxy }) => {
    const zones = proxy("HeatingZone");
    zones.onChanged(({ HeatingLevels }) => heard.push([...HeatingLevels]));
    return [...(await world.run(zones.get("HeatingLevels")))];
  };
  await follow(first);
  HeatingZone.HeatingLevels = [1, 0];
  HeatingZone.HeatingLevels = [1, 0];
  await world.run(first.session.proxy("/Config", Config).methods.Restart());
  await world.clock.advance(500);
  HeatingZone.HeatingLevels = [2, 0];
  await world.clock.advance(3_000);
  expect(await follow(await join())).toEqual([2, 0]);
  HeatingZone.HeatingLevels = [3, 0];
  await world.clock.advance(100);
  expect(heard).toEqual([
    [1, 0],
    [3, 0],
  ]);
});

test("it announces the fields that the reference's window sensor did", async () => {
  const { aboutData: theirs } = namedValues(
    About.signals.Announce.args,
    decodeMessage(recorded.windowSensorAnnounce),
  );
  // That sample names a path that it does not have.
  const path = "/Cdm/DoorSensor";
  expect(partsOf({ fields: theirs })).toEqual([{ kind: "window-sensor", path }]);
  const { device } = await serve(
    new Appliance("window-sensor", { ClosedStatus: { IsClosed: true } }, { path }),
  );
  const ours = device.fields.announced();
  expect([...ours.keys()].sort()).toEqual([...theirs.keys()].sort());
  for (const key of ["DeviceTypeDescription", "Location"]) expect(ours.get(key)).toEqual(theirs.get(key));
});

describe("a maker's mistake is named", () => {
  test.for([
    ["toaster", {}, "toaster is not a kind of appliance."],
    ["fan", { Propeller: {} }, "Propeller is not a standard interface."],
    ["fan", { OnOffStatus: {} }, "OnOffStatus.IsOn needs a value."],
    ["fan", { OnControl: {} }, "OnControl needs a handler for SwitchOn."],
    ["fan", { RapidMode: { RapidMode: true, setRapidmode() {} } }, "RapidMode has no setRapidmode."],
    [
      "fan",
      { SoilLevel: { MaxLevel: 1, TargetLevel: 1, SelectableLevels: [256] } },
      "SelectableLevels cannot hold",
    ],
  ])("%s with %j", ([kind, setup, message]) => {
    expect(() => new Appliance(kind, setup)).toThrow(message);
  });

  test("a value that does not fit, or a list changed in place", () => {
    const { values } = new Appliance("humidifier", {
      CurrentHumidity: { CurrentValue: 40, MaxValue: 100 },
      Alerts: {},
    });
    expect(() => (values.CurrentHumidity.CurrentValue = 45.5)).toThrow(
      "CurrentHumidity.CurrentValue cannot hold",
    );
    expect(values.CurrentHumidity.CurrentValue).toBe(40);
    expect(() => values.Alerts.Alerts.push([0, 1, true])).toThrow(TypeError);
  });

  test("two parts at one path", async () => {
    const parts = [new Appliance("hob", {}), new Appliance("hob", {})];
    await expect(new World().device(specOf(parts))).rejects.toThrow("Two parts are at /Cdm/Hob.");
  });

  test("an appliance that would have the factory passcode", async () => {
    const lock = { name: "Lock", appliance: new Appliance("lock", {}), interfaces: ["lo"] };
    for (const security of [undefined, {}, { mechanisms: ["ECDHE_ECDSA", "ECDHE_PSK"] }]) {
      await expect(startDevice({ ...lock, security })).rejects.toThrow("An appliance needs a passcode.");
    }
    expect(() => checkApplianceAccess({ security: { mechanisms: ["ECDHE_NULL"] } })).not.toThrow();
  });
});

// Standard appliances against the reference: its DeviceEmulator's samples, and its controller library.
import { readdirSync } from "node:fs";
import { describe, expect, vi } from "vitest";
import { Bus } from "../../core/bus/bus.ts";
import { openController, SmartSpaces, watchAnnouncements } from "../../core/index.ts";
import { dishwasher } from "../../core/simulator/standard/dishwasher.ts";
import { thermostat } from "../../core/simulator/standard/thermostat.ts";
import { entityOf, valuesOf } from "../../core/testing/entities.ts";
import { test as base } from "../support/fixtures.ts";
import { BRIDGE, hasReference, referenceProgram } from "../support/lan.ts";
import { BUTTONS, READINGS, SAMPLES, SETTINGS } from "./emulator-samples.ts";
import { alertsXml, startEmulator } from "./emulator.ts";

// Well below the time after which a device is read anyway.
const SOON = { timeout: 4_000, interval: 20 };
const FOUND = { timeout: 40_000, interval: 100 };
const UNTOLD = { signals: false };

const test = base.extend({
  async open({ sandbox, lan }, use) {
    const api = await openController({ dataDir: sandbox.dataDir, interfaces: [BRIDGE], alone: true });
    sandbox.defer(() => api.close());
    await use(async (sample, options) => {
      const emulator = await startEmulator(sandbox, lan, sample, options);
      const summary = await api.devices.find({ query: emulator.deviceId });
      const { id } = summary;
      const device = { api, emulator, summary, state: await api.entities.read({ id }) };
      void api.entities.watch({ id }, ({ devices }) => (device.state = devices[0] ?? device.state));
      return Object.assign(device, {
        set: (values) => api.entities.set({ id, values }),
        shows: (values, time = SOON) =>
          vi.waitFor(() => expect(valuesOf(device.state)).toMatchObject(values), time),
      });
    });
  },
});

const mapValues = (record, convert) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value)]));

/** The rows of a table that concern a sample, with each value as a pair. */
const rowsFor = (table, values) =>
  Object.entries(table)
    .filter(([key]) => key in values)
    .map(([key, [property, ...pairs]]) => ({
      key,
      property,
      pairs: pairs.map((pair) => (Array.isArray(pair) ? pair : [pair, pair])),
    }));

describe.runIf(hasReference("DeviceEmulator"))("DeviceEmulator", () => {
  test("has no sample that is left out here", () => {
    expect(readdirSync(referenceProgram("DeviceXML"))).toEqual(SAMPLES.map(({ sample }) => `${sample}.xml`));
  });

  test.for(SAMPLES)("$sample is listed, set, followed and pressed", async (expected, { open }) => {
    const { sample, kind, values, watched = [] } = expected;
    const device = await open(sample);
    const { emulator, state, set, shows } = device;
    expect(device.summary.appliance).toBe(kind);
    expect(state.problem).toBeUndefined();
    expect(valuesOf(state)).toEqual(values);
    const settings = rowsFor(SETTINGS, values).filter(({ key }) => !watched.includes(key));
    const buttons = Object.entries(BUTTONS).filter(([key]) => key in values);
    const writable = state.entities.filter((entity) => entity.writable).map(({ key }) => key);
    expect(writable.sort()).toEqual(
      [...settings.map(({ key }) => key), ...buttons.map(([key]) => key)].sort(),
    );

    for (const { key, property, pairs } of settings) {
      for (const [shown, held] of pairs) {
        expect(entityOf(await set({ [key]: shown }), key).value, key).toBe(shown);
        expect(emulator.read(property), property).toBe(held);
      }
    }

    for (const { key, property, pairs } of rowsFor({ ...SETTINGS, ...READINGS }, values)) {
      for (const [shown, held] of pairs) {
        emulator.change(property, held);
        await shows({ [key]: shown });
      }
    }

    if ("acknowledgeAlerts" in values) {
      emulator.change("Alerts.Alerts", alertsXml([0, 3, true]));
      await vi.waitFor(() => expect(device.state.alerts).toMatchObject([{ key: "alert-3" }]), SOON);
    }
    for (const [key, [property, held, answer = null]] of buttons) {
      expect(emulator.read(property), `${property} before ${key}`).not.toBe(held);
      await set({ [key]: answer });
      expect(emulator.read(property), `${property} after ${key}`).toBe(held);
    }
  });

  test("declares each of the 51 interfaces with the members that we do", async ({ sandbox, lan, here }) => {
    await startEmulator(sandbox, lan, "integrated-device");
    const bus = new Bus(await here.router());
    const { busName, port } = await new Promise((resolve) => watchAnnouncements(bus, resolve));
    const session = await bus.joinSession(busName, port);
    const { interfaces } = await session.introspect("/Cdm/Emulated");
    const shapeOf = ({ name, secure, properties = {}, methods = {}, signals = {} }) => ({
      name,
      secure,
      properties: mapValues(properties, ({ type, access }) => [type, access]),
      methods: mapValues(methods, (method) => [
        Object.values(method.in ?? {}),
        Object.values(method.out ?? {}),
      ]),
      signals: Object.keys(signals),
    });
    const byName = (a, b) => a.name.localeCompare(b.name);
    const theirs = interfaces.filter(({ name }) => name.includes("SmartSpaces"));
    expect(Object.values(SmartSpaces).map(shapeOf).sort(byName)).toEqual(theirs.map(shapeOf).sort(byName));
  });

  test("an alert is worded by the device, becomes a notification, and is acknowledged", async ({ open }) => {
    const device = await open("smoke-sensor", { signalsWrites: true });
    device.emulator.change("Alerts.Alerts", alertsXml([2, 4, true], [0, 3, false]));
    const alerts = [
      { severity: "fault", text: "Malfunction" },
      { severity: "warning", text: "Low Battery" },
    ];
    await vi.waitFor(() => expect(device.state.alerts).toMatchObject(alerts), SOON);
    let listed = "";
    void device.api.notifications.watch({}, (list) => (listed = JSON.stringify(list)));
    await vi.waitFor(() => expect(listed).toContain("Malfunction"), SOON);
    expect((await device.set({ acknowledgeAlerts: null })).alerts).toBeUndefined();
  });

  test("nothing is sent while remote control is off, and a refusal is put into words", async ({ open }) => {
    const { emulator, set, shows } = await open("integrated-device");
    emulator.change("RemoteControllability.IsControllable", false);
    await shows({ remoteControl: false });
    await expect(set({ volume: 50 })).rejects.toThrow("has its remote control switched off");
    expect(emulator.read("AudioVolume.Volume")).toBe(10);
    emulator.change("RemoteControllability.IsControllable", true);
    await shows({ remoteControl: true });

    emulator.change(
      "SoilLevel.SelectableLevels",
      '<array><scalar type="unsigned" value="2"/></array>',
      UNTOLD,
    );
    await expect(set({ soilLevel: 5 })).rejects.toThrow("does not accept that value");
  });

  test("a device that dies during a change fails it, and is followed again after its restart", async ({
    open,
  }) => {
    const device = await open("air-conditioner");
    const { emulator, set, shows } = device;
    await set({ targetTemperature: 5 });
    emulator.signal("SIGSTOP");
    const failure = expect(set({ targetTemperature: 6 })).rejects.toThrow(/connection|offline/);
    await emulator.kill();
    await failure;
    await vi.waitFor(() => expect(device.state.online).toBe(false), FOUND);
    expect(entityOf(device.state, "targetTemperature")).toMatchObject({ value: 5, available: false });

    emulator.change("CurrentTemperature.CurrentValue", 19, UNTOLD);
    emulator.restart();
    await shows({ currentTemperature: 19, targetTemperature: 5 }, FOUND);
    emulator.change("CurrentTemperature.CurrentValue", 20);
    await shows({ currentTemperature: 20 });
    await set({ power: true });
    expect(emulator.read("OnOffStatus.IsOn")).toBe(true);
  });
});

describe.runIf(hasReference("CdmController"))("the reference's controller library", () => {
  test("reads, sets and follows our thermostat, under its passcode", async ({ lan, here }) => {
    await here.device({ ...thermostat(), security: {}, passcode: "314159" });
    const controller = await lan.startReference("CdmController", "ALLJOYN_ECDHE_SPEKE", "314159");
    await controller.printed(/done[^]*changed \S+ CurrentValue/);
    expect(controller.stdout.split("\n")).toEqual(
      expect.arrayContaining([
        "part 6 /Cdm/Thermostat in Hall",
        // It asks for 22.3, then for cooling, and then for a mode that the thermostat lacks.
        "get /Cdm/Thermostat TargetValue 22.5 status 0",
        "changed /Cdm/Thermostat Mode 2",
        "set /Cdm/Thermostat Mode status 36898",
        "describe /Cdm/Thermostat 32769 A window seems to be open.",
      ]),
    );
  });

  test("starts our dishwasher, but not twice", async ({ lan, here }) => {
    await here.device(dishwasher());
    const controller = await lan.startReference("CdmController", "ALLJOYN_ECDHE_NULL");
    await controller.printed(/done/);
    expect(controller.stdout).toMatch(
      /OperationalState 1[^]*Execute ok[^]*Execute \S+NotAcceptableDueToInternalState/,
    );
  });
});

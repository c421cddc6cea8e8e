import { expect, test } from "vitest";
import { checkCredentials, encodePassword } from "../services/onboarding/credentials.ts";
import { Onboarding, WifiError, WifiState } from "../services/onboarding/interface.ts";
import { newDevice, oven } from "../simulator/devices.ts";
import { World } from "../testing/world.ts";

const HOME = { ssid: 'Café "5 GHz"', auth: "WPA2_CCMP", password: "pass wörd 1" };

async function unlockedPlug() {
  const world = new World();
  const spec = newDevice(world.clock);
  const pair = await world.pair(spec);
  await world.run(pair.controller.authentication.unlock(pair.id, "000000"));
  return { world, radio: spec.radio, onboarding: pair.controller.onboarding, ...pair };
}

/** What is read from a device that gives this state and this last error. */
async function statusOf(state, getLastError) {
  const world = new World();
  const methods = Object.fromEntries(Object.keys(Onboarding.methods).map((name) => [name, () => {}]));
  const properties = {
    Version: { get: () => 1 },
    State: { get: () => WifiState[state] },
    LastError: { get: getLastError },
  };
  const extend = (bus) =>
    bus.export("/Onboarding", { ...Onboarding, secure: false }, { methods, properties }, { announced: true });
  const { controller, id } = await world.pair({ ...newDevice(world.clock), radio: undefined, extend });
  return world.run(controller.onboarding.status(id));
}

test("scan, join, follow and offboard", async () => {
  const { world, radio, onboarding, id } = await unlockedPlug();
  expect((await world.run(onboarding.scan(id))).networks).toContainEqual({
    ssid: "Home Guest",
    auth: "OPEN",
  });
  const states = [];
  onboarding.statusChanged.on(({ status }) => states.push(status.state));
  expect((await world.run(onboarding.join(id, HOME))).outcome).toBe("connected");
  expect([states, radio.joined]).toEqual([["connecting", "connected"], HOME]);
  await world.run(onboarding.offboard(id));
  expect([(await world.run(onboarding.status(id))).state, radio.joined]).toEqual([
    "not-configured",
    undefined,
  ]);
});

test.for([
  [{ password: "wrong password" }, "unauthorized", "The network refused the password."],
  [{ ssid: "Garden Shed" }, "unreachable", expect.stringContaining("not found")],
])("%o ends in the device's last error", async ([change, kind, errorText]) => {
  const { world, onboarding, id } = await unlockedPlug();
  const result = await world.run(onboarding.join(id, { ...HOME, ...change }));
  expect(result).toMatchObject({
    outcome: "failed",
    status: { state: "error", lastError: { kind }, errorText },
  });
});

test.for([
  ["is silent", "connected", "none", () => new Promise(() => {})],
  ["is silent", "error", "other", () => new Promise(() => {})],
  ["refuses", "retrying", "other", () => Promise.reject(new Error("No"))],
])("a device that %s on LastError still gives the state %s", async ([, state, kind, get]) => {
  expect(await statusOf(state, get)).toMatchObject({ state, lastError: { kind } });
});

test("a device that drops its setup network has left, not failed", async () => {
  const { world, deviceHost, onboarding, id } = await unlockedPlug();
  world.clock.after(200, () => (deviceHost.isPlugged = false));
  expect(await world.run(onboarding.join(id, HOME))).toMatchObject({
    outcome: "left",
    message: expect.stringContaining("whether it joined is not known"),
  });
});

test("a device that is silent beforehand is not said to have got its network", async () => {
  const { world, deviceHost, onboarding, id } = await unlockedPlug();
  deviceHost.isPlugged = false;
  await expect(world.run(onboarding.join(id, HOME))).rejects.toThrow(`${HOME.ssid} was not sent.`);
  await expect(world.run(onboarding.offboard(id))).rejects.toThrow("The device keeps its network.");
});

test.for([
  ["connected", undefined],
  ["connecting", undefined],
  ["not-configured", undefined],
  ["error", "The network refused the password."],
])("a device that is %s, and still holds a refusal, is explained as %j", async ([state, errorText]) => {
  expect((await statusOf(state, () => [WifiError.unauthorized, ""])).errorText).toBe(errorText);
});

test("a device that never reports an outcome is not waited on for ever", async () => {
  const { world, radio, onboarding, id } = await unlockedPlug();
  radio.connect = () => new Promise(() => {});
  expect(await world.clock.runUntil(onboarding.join(id, HOME), 46_000)).toMatchObject({
    outcome: "undecided",
    status: { state: "connecting" },
  });
});

test("a device without the service says so", async () => {
  const { controller, id } = await new World().pair(oven());
  await expect(controller.onboarding.scan(id)).rejects.toThrow(
    "Kitchen Oven does not have org.alljoyn.Onboarding.",
  );
});

test.for([
  ["WPA2_AUTO", "pass wörd", "706173732077c3b67264"],
  ["WEP", "abcde", "6162636465"],
  ["WEP", "0123456789", "0123456789"],
  ["OPEN", "", ""],
])("a %s password %j travels as %j", ([auth, password, sent]) => {
  checkCredentials({ ssid: "x", auth, password });
  expect(encodePassword({ ssid: "x", auth, password })).toBe(sent);
});

test.for([
  [{ password: "short" }, "8 to 63"],
  [{ password: "z".repeat(64) }, "8 to 63"],
  [{ auth: "WEP", password: "abcdef" }, "WEP key"],
  [{ auth: "WPS", password: "1234" }, "8 digits"],
  [{ auth: "OPEN" }, "no password"],
  [{ ssid: "é".repeat(17) }, "1 to 32 bytes"],
])("%o is stopped before it is sent", ([change, rule]) => {
  expect(() => checkCredentials({ ...HOME, ...change })).toThrow(rule);
});

// The Onboarding-v1 certification cases, against the new device. They read the bus directly, and so do not
// depend on our own controller. Where the suite changes networks, they join afresh on the same one.
import { describe, expect, test } from "vitest";
import { sleep } from "../../net/clock.ts";
import { newDevice } from "../../simulator/devices.ts";
import { CertificationTester, expectRefusal } from "../../testing/certification.ts";
import { World } from "../../testing/world.ts";
import { Onboarding } from "./interface.ts";

const HOME = { ssid: "Home", auth: "WPA2_CCMP", password: "correct horse" };
const CONNECT_MS = 1_000;

// The suite's own numbers, so that a mistake in ours shows.
const Auth = { any: -1, wpa2Ccmp: 5 };
const State = { notConfigured: 0, notValidated: 1, validated: 3, error: 4 };
const LastError = { validated: 0, unreachable: 1, unauthorized: 3 };
const DROPS_SETUP_NETWORK = 1;

/** It reaches one access point, with one password. */
function radioNearHome(clock, joined) {
  return {
    joined,
    dropsSetupNetwork: true,
    scan: () => [{ ssid: HOME.ssid, auth: HOME.auth }],
    async connect(credentials, signal) {
      await sleep(clock, CONNECT_MS, signal);
      if (credentials.ssid !== HOME.ssid) return { error: "unreachable", message: "" };
      if (credentials.password !== HOME.password) return { error: "unauthorized", message: "" };
      this.joined = credentials;
      return { error: "none", message: "" };
    },
    currentNetwork() {
      return this.joined?.ssid;
    },
    openSetupNetwork() {
      this.joined = undefined;
    },
  };
}

async function meet({ joined } = {}) {
  const world = new World();
  const radio = radioNearHome(world.clock, joined);
  const tester = await CertificationTester.of({ ...newDevice(world.clock), radio }, world);
  async function connect(passcode) {
    const client = await tester.connect(passcode);
    const onboarding = client.session.proxy("/Onboarding", Onboarding);
    const get = (name) => client.run(onboarding.get(name));
    return { ...client, ...onboarding.methods, get, tester, radio, connect };
  }
  return connect();
}

function configure({ run, ConfigureWiFi }, changes) {
  const { ssid, password, authType } = { ...HOME, authType: Auth.wpa2Ccmp, ...changes };
  return run(ConfigureWiFi({ SSID: ssid, passphrase: Buffer.from(password).toString("hex"), authType }));
}

/** Makes a call that has no reply, and resolves to a new connection once the device has acted on it. */
async function reconnectAfter({ run, tester, connect }, call) {
  await run(call());
  await tester.world.clock.advance(5 * CONNECT_MS);
  return connect();
}

async function onboard(client, changes = {}) {
  // The suite fails a device that keeps its setup network, although the specification allows it.
  expect(await configure(client, changes)).toEqual({ status: DROPS_SETUP_NETWORK });
  expect(await client.get("State")).toBe(State.notValidated);
  return reconnectAfter(client, client.Connect);
}

async function expectState({ get, radio }, state, lastError = LastError.validated) {
  expect([await get("State"), (await get("LastError"))[0]]).toEqual([state, lastError]);
  expect(radio.joined?.ssid).toBe(state === State.validated ? HOME.ssid : undefined);
}

const expectAdmitted = async ({ get }) => expect(await get("Version")).toBe(1);
const expectLockedOut = ({ get }) => expect(get("Version")).rejects.toMatchObject({ code: "wrong-passcode" });

describe("Onboarding-v1", () => {
  test("Onboarding-v1-01: offboard", async () => {
    const client = await meet({ joined: HOME });
    expect(await client.get("Version")).toBe(1);
    await expectState(client, State.validated);
    await expectState(await reconnectAfter(client, client.Offboard), State.notConfigured);
  });

  test("Onboarding-v1-02: onboard", async () => {
    const client = await onboard(await meet());
    await expectState(client, State.validated);
    expect(client.radio.joined).toEqual(HOME);
  });

  test("Onboarding-v1-03: session over the soft AP", async () => {
    const client = await meet();
    expect(client.tester.announcement.objects.get("/Onboarding")).toContain("org.alljoyn.Onboarding");
    await expectState(client, State.notConfigured);
  });

  test("Onboarding-v1-04: auth type out of range", async () => {
    const client = await meet();
    await expectRefusal(configure(client, { authType: 9999 }), "OutOfRange");
    await expectState(client, State.notConfigured);
  });

  test("Onboarding-v1-05: wrong SSID", async () => {
    const client = await onboard(await meet(), { ssid: "Nowhere" });
    await expectState(client, State.error, LastError.unreachable);
  });

  test("Onboarding-v1-06: wrong passphrase", async () => {
    const client = await onboard(await meet(), { password: `0${HOME.password}` });
    await expectState(client, State.error, LastError.unauthorized);
  });

  test("Onboarding-v1-07: auth type ANY", async () => {
    const client = await onboard(await meet(), { authType: Auth.any });
    await expectState(client, State.validated);
    await expectState(await reconnectAfter(client, client.Offboard), State.notConfigured);
  });

  test("Onboarding-v1-08: scan", async () => {
    const { run, GetScanInfo } = await meet();
    expect((await run(GetScanInfo())).scanList).toEqual([[HOME.ssid, Auth.wpa2Ccmp]]);
  });

  test("Onboarding-v1-09: wrong passcode", async () => {
    await expectLockedOut(await (await meet()).connect("123456"));
  });

  test("Onboarding-v1-10: changed passcode", async () => {
    const { setPasscode, connect } = await meet();
    await setPasscode("111111");
    await expectAdmitted(await connect("111111"));
    await expectLockedOut(await connect("000000"));
  });

  test("Onboarding-v1-11: factory reset clears Wi-Fi", async () => {
    const client = await onboard(await meet());
    const { DeviceName } = await client.readAbout();
    const { tester, update, config, connect } = client;
    const renamed = await tester.announcedAfter(() => update("DeviceName", "Lamp"));
    expect(renamed.DeviceName).toBe("Lamp");
    expect(await tester.announcedAfter(() => config.methods.FactoryReset())).toMatchObject({ DeviceName });

    const afterReset = await connect();
    expect(await afterReset.readAbout()).toMatchObject({ DeviceName });
    expect(await afterReset.readConfig()).toMatchObject({ DeviceName });
    await expectState(afterReset, State.notConfigured);
  });

  test("Onboarding-v1-12: factory reset restores the passcode", async () => {
    const { setPasscode, connect, tester } = await meet();
    await setPasscode("111111");
    const client = await connect("111111");
    await expectAdmitted(client);
    await tester.announcedAfter(() => client.config.methods.FactoryReset());
    await expectAdmitted(await connect("000000"));
    await expectLockedOut(await connect("111111"));
  });
});

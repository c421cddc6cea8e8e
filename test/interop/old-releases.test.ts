// Releases that devices really shipped with. Their routers attach and exchange names in an older way.
import { describe, expect, onTestFinished, vi } from "vitest";
import { Bus } from "../../core/bus/bus.ts";
import { systemClock } from "../../core/net/clock.ts";
import { newDevice, oven } from "../../core/simulator/devices.ts";
import { valuesOf } from "../../core/testing/fields.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { exportSample, firstDevice, NAME, Plain, serve } from "./peers.ts";

const of = (release, program) => `../${release}/bin/${program}`;

describe.for([
  ["14.12", "My Device Name"],
  ["14.02", "MyDeviceName"],
])("%s", ([release, name]) => {
  const isBuilt = hasReference(
    ...["AboutService", "AboutClient", "bbclient"].map((program) => of(release, program)),
  );

  test.runIf(isBuilt)(
    "AboutService is listed, read, and seen to be there and then gone",
    async ({ lan, here }) => {
      const service = await lan.startReference(of(release, "AboutService"));
      const controller = await here.controller();
      const device = await firstDevice(controller);
      const { lastSeen } = device;
      await vi.waitFor(() => expect(device.lastSeen).toBeGreaterThan(lastSeen), 8_000);
      const about = await controller.about.read(device.id);
      expect([about.isPartial, valuesOf(about).DeviceName]).toEqual([false, name]);
      await service.stop();
      await controller.waitUntil(() => !device.online, 15_000);
      expect([device.online, here.warnings]).toEqual([false, []]);
    },
  );

  test.runIf(isBuilt)("AboutClient reads our oven", async ({ lan, here }) => {
    await here.device({ ...oven(), extend: exportSample });
    const client = await lan.startReference(of(release, "AboutClient"));
    await client.printed(release === "14.02" ? /Leaving session id.*(ER_OK|0x0000)/ : /Echo method reply/);
    expect(client.stdout).toContain("A simulated built-in convection oven.");
  });

  test.runIf(isBuilt)("bbclient finds and calls us", async ({ lan, here }) => {
    const { origins } = await serve(new Bus(await here.router()), Plain);
    await (
      await lan.startReference(of(release, "bbclient"), "-d", "-n", NAME, "-c", "2")
    ).printed(/exiting with status 0/);
    expect(origins).toHaveLength(2);
  });
});

describe.runIf(hasReference(of("14.12", "ConfigService")))("14.12, at authentication version 2", () => {
  test("ConfigService refuses a wrong passcode, then is renamed", async ({ lan, here }) => {
    await lan.startReference(of("14.12", "ConfigService"));
    const controller = await here.controller();
    const { id } = await firstDevice(controller);
    await expect(controller.authentication.unlock(id, "111111")).rejects.toMatchObject({
      code: "wrong-passcode",
    });
    await controller.authentication.unlock(id, "000000");
    expect(
      valuesOf(await controller.config.update(id, "en", [{ key: "DeviceName", value: "Küche" }])).DeviceName,
    ).toBe("Küche");
    await controller.find("Küche", 10_000);
  });
});

/** Keeps our devices from acting on `Offboard`, and returns the calls that are waiting. */
function holdOffboard() {
  const held = [];
  const original = Bus.prototype.export;
  const spy = vi
    .spyOn(Bus.prototype, "export")
    .mockImplementation(function (path, declaration, parts, options) {
      const { methods } = parts;
      const Offboard = (...args) => void held.push(() => methods.Offboard(...args));
      const served = methods?.Offboard ? { ...parts, methods: { ...methods, Offboard } } : parts;
      return original.call(this, path, declaration, served, options);
    });
  onTestFinished(() => spy.mockRestore());
  return held;
}

test.runIf(hasReference(of("14.12", "OnboardingClient")))(
  "14.12's OnboardingClient onboards our new device, then offboards it",
  async ({ lan, here }) => {
    // The client sends Offboard straight after Connect, which would cancel the attempt.
    const offboards = holdOffboard();
    const spec = newDevice(systemClock);
    await here.device(spec);
    const client = await lan.startReference(of("14.12", "OnboardingClient"));
    await client.printed(/Leaving session id.*(ER_OK|0x0000)/);
    expect(client.stdout).not.toMatch(/Call to \w+ failed/);
    expect(client.stdout).toContain("Authentication with ALLJOYN_ECDHE_PSK was successful");
    expect(client.stdout).toContain("SSID=Café Lindström authType=-3");

    // These are fixed in its source.
    const credentials = { ssid: "MyWifi", auth: "WPA2_TKIP", password: "ABCDEFGHIP" };
    await vi.waitFor(() => expect(spec.radio.joined).toEqual(credentials), 10_000);
    const controller = await here.controller();
    const { id } = await firstDevice(controller);
    await controller.authentication.unlock(id, "000000");
    expect((await controller.onboarding.status(id)).state).toBe("connected");

    expect(offboards).toHaveLength(1);
    offboards[0]();
    expect((await controller.onboarding.status(id)).state).toBe("not-configured");
    expect(spec.radio.joined).toBeUndefined();
  },
);

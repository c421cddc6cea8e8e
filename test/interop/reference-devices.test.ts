// Our controller against the reference implementation's devices.
import { describe, expect, vi } from "vitest";
import { summarize } from "../../core/controller/device.ts";
import { valuesOf } from "../../core/testing/fields.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { JOYNERY } from "../support/processes.ts";
import { firstDevice } from "./peers.ts";

describe.runIf(hasReference("AboutService"))("AboutService", () => {
  test.for([{ mdns: true }, { mdns: false }])(
    "is listed and read in each language (mDNS: $mdns)",
    async ({ mdns }, { lan, here }) => {
      await lan.startReference("AboutService");
      const controller = await here.controller({ mdns });
      const { id } = await firstDevice(controller);
      const about = await controller.about.read(id);
      expect(about).toMatchObject({ language: "en", languages: ["en", "es"], address: "10.77.0.2" });
      expect(valuesOf(about)).toMatchObject({ DeviceName: "My Device Name", ModelNumber: "123456" });
      expect(valuesOf(await controller.about.read(id, "es")).DeviceName).toBe("Mi dispositivo Nombre");
      expect(here.warnings).toEqual([]);
    },
  );

  test("is found on the same computer, where it holds the same ports", async ({ lan }) => {
    const host = await lan.addHost();
    host.startReference("AboutService");
    const about = host.start([...JOYNERY, "about", "My Device Name"]);
    expect([await about.exited, about.stdout]).toEqual([0, expect.stringMatching(/ModelNumber +123456/)]);
  });

  test("thirty that start together are each listed once and read", async ({ lan, here }) => {
    const hosts = [];
    while (hosts.length < 30) hosts.push(await lan.addHost());
    const controller = await here.controller();
    for (const host of hosts) host.startReference("AboutService");
    await controller.waitUntil(() => controller.devices.all.length === 30, 20_000);
    const read = await Promise.all(controller.devices.all.map(({ id }) => controller.about.read(id)));
    expect(read.map(({ address }) => address).sort()).toEqual(hosts.map(({ address }) => address).sort());
  });

  test("twins with equal ids are listed apart, and a killed one goes offline and gets its row back", async ({
    lan,
    here,
  }) => {
    // Of three or fewer, one that goes so soon is taken for another's earlier life.
    const twins = [];
    while (twins.length < 4) twins.push(await lan.startReference("AboutService"));
    const controller = await here.controller();
    const online = () => controller.devices.all.filter((device) => device.online).length;
    await controller.waitUntil(() => online() === 4, 10_000);
    await twins[0].stop();
    await controller.waitUntil(() => online() === 3, 15_000);
    expect([online(), controller.devices.all.length]).toEqual([3, 4]);
    await lan.startReference("AboutService");
    await controller.waitUntil(() => online() === 4, 10_000);
    expect([online(), controller.devices.all.length]).toEqual([4, 4]);
  });
});

const THIN_NAME = 'Company A - "Generic Board"';

// Built as its own scripts say, the sample never answers GetAboutData. Without CONFIG_SERVICE it does.
describe.runIf(hasReference("ThinControlleeNoConfig"))("ThinControlleeNoConfig", () => {
  test("is read in full, in each language", async ({ lan, here }) => {
    const controller = await here.controller();
    await lan.startReference("ThinControlleeNoConfig");
    const { id } = await firstDevice(controller);
    const about = await controller.about.read(id, "de-at");
    expect(about).toMatchObject({ isPartial: false, language: "de-AT", languages: ["en", "de-AT"] });
    expect(valuesOf(about)).toMatchObject({ AppName: "Controllee", Description: "Mein erstes IOE Geraet" });
    expect((await controller.about.icon(id)).mimeType).toBe("image/png");
  });
});

describe.runIf(hasReference("ThinControllee", "alljoyn-daemon"))("ThinControllee", () => {
  test("finds our router, attaches, is read, and answers pings", async ({ lan, here }) => {
    const controller = await here.controller();
    const thin = await lan.startReference("ThinControllee");
    const device = await firstDevice(controller);
    expect(summarize(device).interfaces).toContain("org.alljoyn.ControlPanel.ControlPanel");
    const about = await controller.about.read(device.id);
    expect(about.address).toBe("10.77.0.2");
    expect(valuesOf(about)).toMatchObject({ DeviceName: THIN_NAME, DefaultLanguage: "en" });
    const { lastSeen } = device;
    controller.searchAgain();
    await vi.waitFor(() => expect(device.lastSeen).toBeGreaterThan(lastSeen));
    await thin.stop();
    await controller.waitUntil(() => !device.online, 15_000);
    expect(device.online).toBe(false);
  });

  test.for(["ours", "the reference's"])(
    "is read from another computer through a router that is %s",
    async (whose, { lan, here }) => {
      await (whose === "ours"
        ? here.router()
        : lan.startReference("alljoyn-daemon", "--internal", "--nofork"));
      await lan.startReference("ThinControllee");
      const controller = await here.controller({ maxThinClients: 0 });
      const { id } = await firstDevice(controller);
      expect(valuesOf(await controller.about.read(id))).toMatchObject({ DeviceName: THIN_NAME });
      expect(here.warnings).toEqual([]);
    },
  );
});

describe.runIf(hasReference("ConfigService"))("ConfigService", () => {
  test("refuses a wrong passcode, then is renamed, reset, given a passcode and reset to the factory", async ({
    lan,
    here,
  }) => {
    const service = await lan.startReference("ConfigService");
    const controller = await here.controller();
    const device = await firstDevice(controller);
    const { id } = device;
    await expect(controller.config.read(id)).rejects.toMatchObject({ code: "passcode-required" });
    await expect(controller.authentication.unlock(id, "111111")).rejects.toMatchObject({
      code: "wrong-passcode",
    });
    await controller.authentication.unlock(id, "000000");

    const renamed = await controller.config.update(id, "en", [{ key: "DeviceName", value: "Küche" }]);
    expect(valuesOf(renamed).DeviceName).toBe("Küche");
    await controller.waitUntil(() => summarize(device).name === "Küche", 10_000);
    expect(summarize(device).name).toBe("Küche");
    expect(valuesOf(await controller.config.reset(id, "en", ["DeviceName"])).DeviceName).toBe("deviceName");
    expect((await controller.about.icon(id)).mimeType).toBe("image/png");

    await controller.config.setPasscode(id, "246810");
    await expect(controller.authentication.unlock(id, "000000")).rejects.toMatchObject({
      code: "wrong-passcode",
    });
    await controller.authentication.unlock(id, "246810");
    const { busName } = device.announcement;
    await controller.config.restart(id);
    await service.printed(/Restart has been called/);
    // A request that is sent while it restarts would be lost.
    await controller.waitUntil(() => device.online && device.announcement.busName !== busName, 30_000);
    await controller.config.factoryReset(id);
    await service.printed(/FactoryReset has been called/);
  });

  test("is exported without its passcode, and takes an import but not another's id", async ({
    lan,
    here,
  }) => {
    await lan.startReference("ConfigService");
    const controller = await here.controller();
    const { config, transfer } = controller;
    const { id } = await firstDevice(controller);
    await controller.authentication.unlock(id, "000000");
    await config.update(id, "es", [{ key: "DeviceName", value: "Salón" }]);
    const { file, secrets } = await transfer.export(id);
    expect([secrets, JSON.stringify(file).includes('"000000"')]).toEqual([["Passcode"], false]);

    await config.reset(id, "es", ["DeviceName"]);
    const [restored] = await transfer.import([id], file);
    expect(restored.differences).toMatchObject([{ key: "DeviceName", language: "es", problem: undefined }]);
    expect(valuesOf(await config.read(id, "es")).DeviceName).toBe("Salón");

    const before = valuesOf(await config.read(id));
    const foreign = {
      ...file,
      device: {},
      settings: { ...file.settings, DeviceId: "other", DefaultLanguage: "fr" },
    };
    await transfer.import([id], foreign);
    expect(valuesOf(await config.read(id, "en"))).toEqual({ ...before, DefaultLanguage: "fr" });
  });
});

describe.runIf(hasReference("ThinConfig", "ThinNotifConfig"))("thin Config", () => {
  test.for(["ThinConfig", "ThinNotifConfig"])(
    "%s refuses a wrong passcode, then is renamed",
    async (program, { lan, here }) => {
      const controller = await here.controller();
      await lan.startReference(program);
      const { id } = await firstDevice(controller);
      // ThinConfig also takes ECDHE_NULL. The other must get over a handshake that was abandoned.
      const withoutPasscode = await controller.config.read(id).then(
        () => "read",
        ({ code }) => code,
      );
      expect(withoutPasscode).toBe(program === "ThinConfig" ? "read" : "passcode-required");
      await expect(controller.authentication.unlock(id, "111111")).rejects.toMatchObject({
        code: "wrong-passcode",
      });
      await controller.authentication.unlock(id, "000000");
      const renamed = await controller.config.update(id, undefined, [{ key: "DeviceName", value: "Hall" }]);
      expect(valuesOf(renamed).DeviceName).toBe("Hall");
    },
  );
});

describe("onboarding", () => {
  test.runIf(hasReference("OnboardingService")).for([
    ["speke", "1234"],
    ["psk", "000000"],
    ["null", undefined],
  ])(
    "OnboardingService is scanned, configured and offboarded under %s",
    async ([auth, passcode], { lan, here }) => {
      const service = await lan.startReference(
        "OnboardingService",
        `--auth=${auth}`,
        ...(passcode ? [`--pass=${passcode}`] : []),
      );
      const controller = await here.controller();
      const { id } = await firstDevice(controller);
      if (passcode) await controller.authentication.unlock(id, passcode);
      const { networks } = await controller.onboarding.scan(id);
      expect(networks.map(({ ssid }) => ssid)).toContain("wifi_A");
      expect(await controller.onboarding.status(id)).toMatchObject({ state: "not-configured" });
      await controller.onboarding.join(
        id,
        { ssid: "wifi_A", auth: "WPA2_CCMP", password: "pässword 123" },
        1,
      );
      await service.printed(/ssid='wifi_A' authType=5 passphrase='pässword 123'[^]*connect/);
      await controller.onboarding.offboard(id);
      await service.printed(/offboard/i);
    },
  );

  test.runIf(hasReference("ThinOnboardee"))(
    "ThinOnboardee is scanned and configured",
    async ({ lan, here }) => {
      const controller = await here.controller();
      const thin = await lan.startReference("ThinOnboardee");
      const { id } = await firstDevice(controller);
      await controller.authentication.unlock(id, "1234");
      expect((await controller.onboarding.scan(id)).networks.length).toBeGreaterThan(0);
      expect(await controller.onboarding.status(id)).toMatchObject({ state: "not-configured" });
      const { outcome } = await controller.onboarding.join(id, {
        ssid: "home",
        auth: "WPA2_CCMP",
        password: "secret123",
      });
      expect(outcome).toBe("left");
      await thin.printed(/home.*secret123/);
    },
  );
});

import { describe, expect, test, vi } from "vitest";
import { serviceError } from "../../services/common.ts";
import { oven, speaker } from "../../simulator/devices.ts";
import { valuesOf } from "../../testing/fields.ts";
import { World } from "../../testing/world.ts";
import { variant } from "../../wire/values.ts";
import { kindOf } from "./field-kinds.ts";
import { formatSettingsFile } from "./settings-file.ts";

const changesOf = (values) => Object.entries(values).map(([key, value]) => ({ key, value }));

function ovenWith(name, settings) {
  const spec = oven(name);
  return {
    ...spec,
    fields: { ...spec.fields, settings: { ...spec.fields.settings, ...settings } },
  };
}

async function unlocked(...specs) {
  const world = new World();
  const controller = await world.controller();
  const members = [];
  for (const spec of specs) {
    const host = world.network.addHost();
    const device = await world.device(spec, host);
    const { id } = await world.run(controller.find(device.bus.uniqueName, 5_000));
    await world.run(controller.authentication.unlock(id, "000000"));
    members.push({
      id,
      host,
      device,
      read: (language) => world.run(controller.config.read(id, language)).then(valuesOf),
      save: (language, values) => world.run(controller.config.save(id, language, changesOf(values))),
    });
  }
  return { world, controller, members, ...members[0] };
}

/** As the C++ library does: it stops at a bad field, and keeps the earlier ones. */
function applyOneByOne({ fields }) {
  const update = fields.update.bind(fields);
  fields.update = (tag, values) => [...values].forEach((entry) => update(tag, new Map([entry])));
}

describe("saving", () => {
  test.for([true, false])(
    "each refusal is at its field, and the rest holds (partial device: %s)",
    async (isPartial) => {
      const { device, save } = await unlocked(oven());
      if (isPartial) applyOneByOne(device);
      const { settings, problems } = await save("en", {
        ChildLock: true,
        WelcomeMessage: "x".repeat(2000),
        TemperatureOffset: 2,
        DeviceName: "ü".repeat(33),
      });
      expect(valuesOf(settings)).toMatchObject({
        ChildLock: true,
        TemperatureOffset: 2,
        DeviceName: "Kitchen Oven",
      });
      expect(problems).toEqual([
        { key: "DeviceName", message: expect.stringContaining("holds 64 bytes, not 66") },
        { key: "WelcomeMessage", message: expect.stringContaining("finds that value too long") },
      ]);
    },
  );

  test("a refused update names what was applied all the same", async () => {
    const { world, controller, device, id } = await unlocked(oven());
    applyOneByOne(device);
    const updating = controller.config.update(id, "en", changesOf({ ChildLock: true, Colour: "red" }));
    await expect(world.run(updating)).rejects.toThrow(/not a setting\)\. It did change ChildLock\.$/);
  });

  test.for([" ", "\u200b\u00a0"])("the blank name %j is not sent", async (DeviceName) => {
    const { save } = await unlocked(oven());
    const { settings, problems } = await save("en", { DeviceName });
    expect(problems).toEqual([{ key: "DeviceName", message: "A device's name cannot be blank." }]);
    expect(valuesOf(settings).DeviceName).toBe("Kitchen Oven");
  });

  test("an update names the fields that were dropped without an error, not those that were adjusted", async () => {
    const { world, controller, device, id } = await unlocked(oven());
    const update = device.fields.update.bind(device.fields);
    device.fields.update = (tag) => update(tag, new Map([["DisplayBrightness", variant("y", 10)]]));
    const changes = changesOf({ ChildLock: true, DisplayBrightness: 12, TemperatureOffset: 0 });
    expect((await world.run(controller.config.update(id, "en", changes))).ignored).toEqual(["ChildLock"]);
  });

  test("a value that is dropped without an error is noticed", async () => {
    const { device, save } = await unlocked(oven());
    device.fields.update = () => {};
    expect((await save("en", { ChildLock: true })).problems).toEqual([
      { key: "ChildLock", message: expect.stringContaining("did not store") },
    ]);
  });
});

describe("following", () => {
  test.for([
    ["restart", false, "back"],
    ["restart", true, "gone"],
    ["factory-reset", false, "stayed"],
    ["factory-reset", true, "gone"],
  ])("%s (falls silent: %s) ends as %s", async ([procedure, fallsSilent, outcome]) => {
    const { world, controller, host, id } = await unlocked(oven());
    const undergoing = () => controller.describe(controller.devices.get(id)).undergoing;
    const onSent = vi.fn(() => ((host.isPlugged = !fallsSilent), undergoing()));
    expect(await world.run(controller.maintenance.run(id, procedure, { onSent }))).toMatchObject({ outcome });
    expect([onSent.mock.results[0].value, undergoing()]).toEqual([procedure, undefined]);
  });

  test("quitting ends the wait", async () => {
    const { world, controller, id } = await unlocked(oven());
    const following = controller.maintenance.run(id, "factory-reset", {
      onSent: () => void controller.close(),
    });
    await expect(world.clock.runUntil(following, 1_000)).rejects.toMatchObject({ code: "cancelled" });
  });
});

describe("export and import", () => {
  test("an export has every language and no secret, and restores its own device, name and all", async () => {
    const { world, controller, id, save, read } = await unlocked(
      ovenWith(undefined, { Passcode: "hunter2" }),
    );
    await save("de", { DeviceName: "Herd", ChildLock: true });
    const before = [await read("en"), await read("de")];
    const { file, secrets } = await world.run(controller.transfer.export(id));
    expect([secrets, Object.keys(file.languages)]).toEqual([["Passcode"], ["en", "de", "es"]]);
    expect(formatSettingsFile(file)).not.toContain("hunter2");

    await save("de", { DeviceName: "Ofen", ChildLock: false });
    const [preview] = await world.run(controller.transfer.preview([id], file));
    expect(preview.differences).toEqual([
      { key: "ChildLock", from: false, to: true },
      { key: "DeviceName", language: "de", from: "Ofen", to: "Herd" },
    ]);
    expect((await read("de")).DeviceName).toBe("Ofen");
    expect(await world.run(controller.transfer.import([id], file))).toEqual([preview]);
    expect([await read("en"), await read("de")]).toEqual(before);
  });

  test("others keep their names and ids unless asked, and never take a secret", async () => {
    const settings = (serial) => ({ SerialNumber: serial, AdminPIN: "1" });
    const { world, controller, members, save, id } = await unlocked(
      ovenWith("A", settings("a")),
      ovenWith("B", settings("b")),
    );
    const other = members[1];
    await save("es", { WelcomeMessage: "Hola" });
    const { file } = await world.run(controller.transfer.export(id));
    file.settings.AdminPIN = "2";
    const [report] = await world.run(controller.transfer.import([other.id], file));
    expect(report.omissions.map(({ reason }) => reason).sort()).toEqual(["id", "name", "secret"]);
    expect(await other.read("es")).toMatchObject({
      WelcomeMessage: "Hola",
      DeviceName: "B",
      ...settings("b"),
    });

    await expect(controller.transfer.import([id, other.id], file, { ids: true })).rejects.toThrow(
      "one device only",
    );
    await world.run(controller.transfer.import([other.id], file, { ids: true, names: true }));
    expect(await other.read()).toMatchObject({ DeviceName: "A", ...settings("a") });
  });

  test("a twin of the exported device is not renamed", async () => {
    const { world, controller, members, save, id } = await unlocked(oven(), oven());
    await save("en", { DeviceName: "Left" });
    const { file } = await world.run(controller.transfer.export(id));
    await world.run(controller.transfer.import([members[1].id], file));
    expect((await members[1].read()).DeviceName).toBe("Kitchen Oven");
  });

  test("a preview marks the values that cannot be applied, and the import sends only the others", async () => {
    const { world, controller, device, id, read } = await unlocked(oven());
    const { file } = await world.run(controller.transfer.export(id));
    const values = {
      ChildLock: true,
      DisplayBrightness: 300,
      TemperatureOffset: "1,5",
      DefaultLanguage: "fr",
    };
    Object.assign(file.settings, values);
    file.languages.en.DeviceName = "  ";
    file.languages.de.DeviceName = "x".repeat(65);
    const [preview] = await world.run(controller.transfer.preview([id], file));
    expect(preview.differences.map(({ key, problem }) => [key, problem])).toEqual([
      ["DefaultLanguage", "Kitchen Oven does not have that language. It has en, de, es."],
      ["ChildLock", undefined],
      ["DisplayBrightness", expect.stringContaining("from 0 to 255")],
      ["TemperatureOffset", expect.stringContaining("a number")],
      ["DeviceName", "A device's name cannot be blank."],
      ["DeviceName", expect.stringContaining("holds 64 bytes, not 65")],
    ]);
    const update = vi.spyOn(device.fields, "update");
    expect(await world.run(controller.transfer.import([id], file))).toEqual([preview]);
    expect(update.mock.calls.map(([, sent]) => [...sent.keys()])).toEqual([["ChildLock"]]);
    expect(await read("en")).toMatchObject({ ChildLock: true, DeviceName: "Kitchen Oven" });
  });

  test("each device has its own result", async () => {
    const { world, controller, members, save, id } = await unlocked(
      oven(),
      oven("Away"),
      oven("Fussy"),
      speaker(),
      oven("Fine"),
    );
    const [, away, fussy] = members;
    await save("en", { ChildLock: true });
    const { file } = await world.run(controller.transfer.export(id));
    away.host.isPlugged = false;
    fussy.device.fields.update = () => {
      throw serviceError("UpdateNotAllowed", "");
    };
    const reports = await world.run(
      controller.transfer.import(
        members.slice(1).map((each) => each.id),
        file,
      ),
    );
    expect(reports).toMatchObject([
      { name: "Away", error: { message: expect.stringContaining("Away") } },
      { name: "Fussy", differences: [{ problem: "Fussy does not let that field be changed." }] },
      { isOtherModel: true, omissions: expect.arrayContaining([{ key: "ChildLock", reason: "no-field" }]) },
      { name: "Fine", differences: [{ key: "ChildLock", problem: undefined }] },
    ]);
    expect((await members[4].read()).ChildLock).toBe(true);
  });

  test.for([
    ["secret", ["Passcode", "wifi_password", "AdminPIN", "WiFiKey", "apiKey", "PSK", "AuthToken"]],
    ["id", ["AppId", "DeviceId", "SerialNumber", "MACAddress"]],
    ["setting", ["SpinSpeed", "Bypass", "KeyTone", "SerialBaudRate", "DefaultLanguage"]],
  ])("fields that count as %s", ([kind, keys]) => {
    expect(keys.filter((key) => kindOf(key, "x") !== kind)).toEqual([]);
  });

  test("a secret is found inside a value, and a switch is none", () => {
    expect([kindOf("Cloud", [{ password: "x" }]), kindOf("RequirePassword", true)]).toEqual([
      "secret",
      "setting",
    ]);
  });
});

import { describe, expect, test } from "vitest";
import { oven } from "../../simulator/devices.ts";
import { valuesOf } from "../../testing/fields.ts";
import { World } from "../../testing/world.ts";
import { summarize } from "../device.ts";

async function unlockedOven() {
  const world = new World();
  const pair = await world.pair(oven());
  await world.run(pair.controller.authentication.unlock(pair.id, "000000"));
  const { config } = pair.controller;
  const update = (language, values) =>
    world
      .run(
        config.update(
          pair.id,
          language,
          Object.entries(values).map(([key, value]) => ({ key, value })),
        ),
      )
      .then(valuesOf);
  return {
    world,
    config,
    update,
    read: (language) => world.run(config.read(pair.id, language)).then(valuesOf),
    ...pair,
  };
}

describe("About", () => {
  test("has the 14 standard fields and the vendor's, in each language", async () => {
    const world = new World();
    const { controller, id } = await world.pair(oven());
    const about = await world.run(controller.about.read(id, "DE-at"));
    expect(about).toMatchObject({ language: "de", languages: ["en", "de", "es"], isPartial: false });
    expect(about.fields).toHaveLength(14 + 3);
    expect(valuesOf(about)).toMatchObject({
      DeviceName: "Küchenofen",
      CapacityLitres: 71,
      AppId: valuesOf(about).DeviceId,
    });
    await expect(world.run(controller.about.read(id, "fr"))).rejects.toThrow(
      'does not have the language "fr". It has en, de, es.',
    );
  });

  test("a device is found by device id, app id and bus name", async () => {
    const world = new World();
    const { controller, found } = await world.pair(oven());
    const { deviceId, busName } = summarize(found);
    for (const query of [deviceId, busName, deviceId.toUpperCase().replace(/.{8}/, "$&-")]) {
      expect(await world.run(controller.find(query, 100))).toBe(found);
    }
  });
});

describe("Config", () => {
  test("asks for the passcode, and refuses a wrong one clearly", async () => {
    const world = new World();
    const { controller, id } = await world.pair(oven());
    await expect(world.run(controller.config.read(id))).rejects.toMatchObject({ code: "passcode-required" });
    await expect(world.run(controller.authentication.unlock(id, "123"))).rejects.toThrow(
      "That is not the passcode of Kitchen Oven",
    );
    await world.run(controller.authentication.unlock(id, "000000"));
    expect(valuesOf(await world.run(controller.config.read(id))).DeviceName).toBe("Kitchen Oven");
  });

  test("a device that refuses the factory passcode is not said to use it", async () => {
    const world = new World();
    const { controller, id } = await world.pair({ ...oven(), passcode: "4711" });
    await expect(world.run(controller.authentication.unlock(id, "000000"))).rejects.toMatchObject({
      message: "That is not the passcode of Kitchen Oven.",
    });
  });

  test.for([0, 3, 6, 9, 12])(
    "a passcode is judged on its own while another request is %i ms under way",
    async (ms) => {
      const { world, controller, config, id } = await unlockedOven();
      const unlockDuringRead = async (passcode) => {
        await world.clock.advance(30_000);
        config.read(id).catch(() => {});
        await world.clock.advance(ms);
        return world.run(controller.authentication.unlock(id, passcode)).then(
          () => "unlocked",
          ({ code }) => code,
        );
      };
      expect(await unlockDuringRead("1")).toBe("wrong-passcode");
      await world.run(config.factoryReset(id));
      expect(await unlockDuringRead("000000")).toBe("unlocked");
    },
  );

  test("a name changes in one language only, updates the list, and can be reset", async () => {
    const { world, config, update, read, found, id } = await unlockedOven();
    await update("de", { DeviceName: "Herd" });
    await update("en", { DeviceName: "Stove" });
    await world.clock.advance(100);
    expect([summarize(found).name, (await read("de")).DeviceName, (await read("es")).DeviceName]).toEqual([
      "Stove",
      "Herd",
      "Horno de la cocina",
    ]);
    await world.run(config.reset(id, "en", ["DeviceName"]));
    expect([(await read()).DeviceName, (await read("de")).DeviceName]).toEqual(["Kitchen Oven", "Herd"]);
  });

  test("vendor fields keep their types", async () => {
    const { update, device } = await unlockedOven();
    const values = {
      ChildLock: true,
      DisplayBrightness: 7,
      TemperatureOffset: -2,
      FavouritePrograms: [],
      DefaultLanguage: "es",
    };
    expect(await update(undefined, values)).toMatchObject(values);
    expect(device.fields.settings("").get("TemperatureOffset").signature).toBe("d");
  });

  test.for([
    [
      { DisplayBrightness: 300 },
      "DisplayBrightness cannot take that value. Expected a whole number from 0 to 255.",
    ],
    [{ DeviceName: "x".repeat(65) }, "Kitchen Oven finds that value too long"],
    [{ DeviceId: "mine" }, "does not let that field be changed"],
    [{ DefaultLanguage: "" }, "does not have that language"],
    [{ Colour: "red" }, "Colour is not a setting"],
  ])("refuses %o in plain words, and changes nothing", async ([values, message]) => {
    const { update, read } = await unlockedOven();
    const before = await read();
    await expect(update("en", { ChildLock: true, ...values })).rejects.toThrow(message);
    expect(await read()).toEqual(before);
  });

  test("a new passcode locks out others, but not the one who set it", async () => {
    const { world, config, read, id } = await unlockedOven();
    const other = await world.controller();
    const { id: otherId } = await world.run(other.find("Kitchen Oven", 1_000));
    await world.run(other.authentication.unlock(otherId, "000000"));
    await world.run(config.setPasscode(id, "sésame"));
    expect(await read()).toHaveProperty("DeviceName");
    await expect(world.run(other.config.read(otherId))).rejects.toMatchObject({ code: "wrong-passcode" });
    await world.run(other.authentication.unlock(otherId, "sésame"));
  });

  test("settings and the id survive a restart", async () => {
    const { world, controller, config, update, read, found, id } = await unlockedOven();
    const { busName } = found.announcement;
    await update("en", { ChildLock: true });
    await world.run(config.restart(id));
    await world.clock.waitFor(() => !found.online, 1_000);
    await world.clock.waitFor(() => found.online, 3_000);
    expect(found.announcement.busName).not.toBe(busName);
    expect([(await read()).ChildLock, controller.devices.all.length]).toEqual([true, 1]);
  });

  test("a factory reset restores the fields and the passcode", async () => {
    const { world, controller, config, update, read, id } = await unlockedOven();
    await update("en", { DeviceName: "Stove" });
    await world.run(config.setPasscode(id, "1"));
    await world.run(config.factoryReset(id));
    await expect(read()).rejects.toMatchObject({ code: "passcode-required" });
    await world.run(controller.authentication.unlock(id, "000000"));
    expect((await read()).DeviceName).toBe("Kitchen Oven");
  });

  test("a device that never had a passcode works without one, but one that proved it cannot drop it", async () => {
    const world = new World();
    const { controller, id } = await world.pair({
      ...oven("Open"),
      security: { mechanisms: ["ECDHE_NULL"] },
    });
    expect(valuesOf(await world.run(controller.config.read(id))).DeviceName).toBe("Open");

    const honest = await world.device(oven());
    const found = await world.run(controller.find("Kitchen Oven", 1_000));
    await world.run(controller.authentication.unlock(found.id, "000000"));
    await honest.close();
    const impostor = await world.device({ ...oven(), security: { mechanisms: ["ECDHE_NULL"] } });
    await world.clock.waitFor(() => found.announcement.busName === impostor.bus.uniqueName, 5_000);
    await expect(world.run(controller.config.read(found.id))).rejects.toMatchObject({
      code: "authentication-failed",
    });
  });
});

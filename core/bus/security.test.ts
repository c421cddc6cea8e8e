import { expect, test } from "vitest";
import { MemoryKeyStore } from "../security/key-store.ts";
import { MECHANISMS, PASSCODE_MECHANISMS } from "../security/mechanisms.ts";
import { joinLamp, Lamp, LAMP_NAME, SecureLamp, serveLamp } from "../testing/lamp.ts";
import { World } from "../testing/world.ts";
import { Bus } from "./bus.ts";

const knowing = (passcode, more = {}) => ({ passcode: () => passcode, ...more });

async function secured(deviceSecurity, phoneSecurity) {
  const world = new World();
  const [kitchen, phone] = [
    await world.app({ security: deviceSecurity }),
    await world.app({ security: phoneSecurity }),
  ];
  const written = [];
  const connect = phone.host.connect.bind(phone.host);
  phone.host.connect = async (...args) => {
    const connection = await connect(...args);
    const write = connection.write.bind(connection);
    return Object.assign(connection, { write: (bytes) => (written.push({ bytes, write }), write(bytes)) });
  };
  const served = await serveLamp(kitchen.bus, { secure: true });
  const session = await joinLamp(world, phone.bus);
  return { world, kitchen, phone, session, written, lamp: session.proxy("/lamp", SecureLamp), ...served };
}

test.for(MECHANISMS.flatMap((mechanism) => [2, 3, 4].map((version) => [mechanism, version])))(
  "%s at version %i carries calls, properties and signals",
  async ([mechanism, authVersion]) => {
    const device = knowing("pässcode", { mechanisms: [mechanism], authVersion });
    const { world, phone, lamp, object, session } = await secured(
      device,
      knowing("pässcode", { mechanisms: MECHANISMS }),
    );
    const results = await world.run(Promise.all([lamp.methods.Fade({ level: 5, ms: 0 }), lamp.get("Hours")]));
    expect(results).toEqual([{ previous: 255 }, 2n ** 60n]);
    expect(phone.bus.security.mechanismOf(LAMP_NAME)).toBe(mechanism);

    const heard = [];
    lamp.on("Dimmed", ({ level }, { encrypted }) => heard.push([level, encrypted]));
    object.emit("Dimmed", { level: 1 }, { sessionId: session.id });
    object.emit("Dimmed", { level: 2 }, { sessionId: session.id, destination: phone.bus.uniqueName });
    await world.clock.advance(10);
    expect(heard).toEqual([
      [1, true],
      [2, true],
    ]);
  },
);

test.for(PASSCODE_MECHANISMS)(
  "%s refuses a wrong passcode without falling back to none, then takes the right one",
  async (mechanism) => {
    let passcode = "111111";
    const mechanisms = [mechanism, "ECDHE_NULL"];
    const { world, lamp, bulb } = await secured(knowing("000000", { mechanisms }), {
      mechanisms,
      passcode: () => passcode,
    });
    await expect(world.run(lamp.set("Level", 1))).rejects.toMatchObject({ code: "wrong-passcode" });
    expect(bulb.level).toBe(255);
    passcode = "000000";
    await world.run(lamp.set("Level", 1));
    expect(bulb.level).toBe(1);
  },
);

test("says when a passcode is needed, and when there is no common mechanism", async () => {
  const first = await secured(knowing("000000"), {});
  await expect(first.world.run(first.lamp.get("Level"))).rejects.toMatchObject({ code: "passcode-required" });
  const second = await secured({ mechanisms: ["ECDHE_NULL"] }, knowing("000000"));
  await expect(second.world.run(second.lamp.get("Level"))).rejects.toMatchObject({
    code: "authentication-failed",
  });
});

test("a stored secret needs no passcode, until the device forgets it", async () => {
  const keyStore = new MemoryKeyStore();
  const { world, kitchen, phone, lamp } = await secured(knowing("000000"), knowing("000000", { keyStore }));
  await world.run(lamp.get("Level"));
  const later = (await joinLamp(world, new Bus(phone.router, { security: { keyStore } }))).proxy(
    "/lamp",
    SecureLamp,
  );
  expect(await world.run(later.get("Level"))).toBe(255);

  await kitchen.bus.security.forgetAll();
  await expect(world.run(later.get("Level"))).rejects.toMatchObject({ code: "passcode-required" });
  expect(await world.run(lamp.get("Level"))).toBe(255);
});

test("a secure member refuses a message in the clear", async () => {
  const { world, session, bulb } = await secured(knowing("000000"), {});
  const plain = session.proxy("/lamp", Lamp);
  for (const attempt of [
    () => plain.methods.Fade({ level: 0, ms: 0 }),
    () => plain.set("Level", 0),
    () => plain.getAll(),
  ]) {
    await expect(world.run(attempt())).rejects.toMatchObject({
      errorName: "org.alljoyn.Bus.SecurityViolation",
    });
  }
  expect(bulb.level).toBe(255);
});

test("a replayed or altered call does not run", async () => {
  const { world, lamp, bulb, written } = await secured(knowing("000000"), knowing("000000"));
  await world.run(lamp.methods.Blink());
  const { bytes, write } = written.at(-1);
  const altered = Buffer.from(bytes);
  altered[8]++;
  write(bytes);
  write(altered);
  await world.clock.advance(10);
  expect(bulb.blinks).toBe(1);
});

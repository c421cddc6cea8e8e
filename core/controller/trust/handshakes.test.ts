// When a handshake is started, and what it leaves behind.
import { expect, test, vi } from "vitest";
import { speaker } from "../../simulator/devices.ts";
import { kettle } from "../../testing/kettle.ts";
import { World } from "../../testing/world.ts";

const FINGERPRINT = Array(32).fill("AB").join(":");

test("unlocking or trusting a device with nothing secure starts no handshake", async () => {
  const world = new World();
  const { controller, device, id } = await world.pair({ ...speaker("Den"), security: undefined });
  const answer = vi.spyOn(device.bus.security, "answer");
  for (const attempt of [
    controller.authentication.unlock(id, "000000"),
    controller.authentication.trustCertificate(id, FINGERPRINT),
  ].map((each) => each.catch((error) => error))) {
    expect(await world.run(attempt)).toMatchObject({
      code: "unsupported",
      message: "Den has no passcode: nothing on it is secured.",
    });
  }
  expect(answer).not.toHaveBeenCalled();
});

// Every C++ application serves this, whether or not it has switched security on.
const LIBRARY_OBJECT = {
  path: "/org/alljoyn/Bus/Security",
  interface: "org.alljoyn.Bus.Security.Application",
};

async function withLibraryObject(spec) {
  const world = new World();
  const { controller, device, id } = await world.pair(spec);
  const properties = { Version: { type: "q", access: "read" } };
  const declaration = { name: LIBRARY_OBJECT.interface, secure: true, properties };
  device.bus.export(LIBRARY_OBJECT.path, declaration, { properties: { Version: { get: () => 1 } } });
  controller.authentication.offerPasscode(id, "000000");
  return { world, controller, id, answer: vi.spyOn(device.bus.security, "answer") };
}

test("the C++ library's own secure object is no reason for a handshake", async () => {
  const { world, controller, id, answer } = await withLibraryObject({
    ...speaker("Den"),
    security: undefined,
  });
  const version = { ...LIBRARY_OBJECT, kind: "property", name: "Version" };
  const observer = { started() {}, observed() {} };
  for (const attempt of [
    () => controller.inspector.get(id, version),
    () => controller.inspector.watch(id, [version], observer, new AbortController().signal),
  ]) {
    await expect(world.run(attempt())).rejects.toThrow("Den seems to have security switched off");
  }
  await expect(world.run(controller.authentication.unlock(id, "000000"))).rejects.toThrow(
    "Den has no passcode",
  );
  expect(answer).not.toHaveBeenCalled();
});

test("that object is read on a device that has security", async () => {
  const { world, controller, id } = await withLibraryObject(speaker("Den"));
  const reading = await world.run(controller.inspector.get(id, { ...LIBRARY_OBJECT, name: "Version" }));
  expect(reading.value).toBe(1);
});

test("a secure interface that is not announced is reason enough to unlock", async () => {
  const world = new World();
  const { controller, device, found, id } = await world.pair(kettle().spec);
  const objects = new Map([["/kettle", ["com.example.Kettle"]]]);
  controller.devices.amend(found, { ...found.announcement, objects });
  const answer = vi.spyOn(device.bus.security, "answer");
  await world.run(controller.authentication.unlock(id, "000000"));
  expect(answer).toHaveBeenCalled();
});

test("an offered passcode is proved once for work that overlaps, and its refusal stands", async () => {
  const world = new World();
  const { controller, device, id } = await world.pair(speaker("Den"));
  const answer = vi.spyOn(device.bus.security, "answer");
  const handshakes = () => answer.mock.calls.filter(([call]) => call.member === "ExchangeGuids").length;
  const read = () =>
    controller.config
      .read(id)
      .then(() => "done")
      .catch(({ code }) => code);

  controller.authentication.offerPasscode(id, "000000");
  await world.run(controller.about.read(id));
  expect(handshakes()).toBe(0);
  expect(await world.run(Promise.all([read(), read()]))).toEqual(["done", "done"]);
  expect(handshakes()).toBe(1);

  controller.authentication.offerPasscode(id, "wrong");
  expect([await world.run(read()), await world.run(read())]).toEqual(["wrong-passcode", "wrong-passcode"]);
  expect(handshakes()).toBe(2);
});

// What a command needs from a controller that was running long before it.
import { expect, test } from "vitest";
import { oven, speaker } from "../../simulator/devices.ts";
import { World } from "../../testing/world.ts";

async function appWith(specOf) {
  const world = new World();
  const device = await world.device(specOf());
  const host = await world.appHost({ isApp: true });
  const api = world.client(host);
  const { id } = await world.run(api.devices.find({ query: device.name }));
  return { world, device, host, api, id };
}

test("a search leaves out a device that has gone since its last check", async () => {
  const { world, device, api, id } = await appWith(() => speaker("Den"));
  await world.device(speaker("Hall"));
  await world.run(api.devices.find({ query: "Hall" }));
  await world.run(device.close());
  expect(await world.run(api.devices.get({ id }))).toMatchObject({ online: true });

  const events = [];
  void api.devices.search({}, (event) => events.push(event));
  await world.clock.advance(10_000);
  expect(events).toMatchObject([{ kind: "started" }, { device: { name: "Hall", online: true } }]);
});

test("only what a sender still offers is current to a new listener", async () => {
  const { world, device, host, api } = await appWith(() => ({ ...speaker("Den"), notifies: true }));
  const currentTexts = async (onlyOffered) => {
    const changes = [];
    void api.notifications.watch({ onlyOffered }, (change) => changes.push(change));
    await world.clock.waitFor(() => changes.length > 0);
    return changes[0].notifications.map(({ notification }) => notification.text);
  };
  for (const [index, text] of ["Open", "Closed"].entries()) {
    device.notifications.send({ type: "info", texts: { en: text } });
    await world.clock.waitFor(() => host.controller.notifications.all.length > index);
  }
  expect(await currentTexts(true)).toEqual(["Closed"]);
  await world.run(device.close());
  expect(await currentTexts(true)).toEqual([]);
  expect(await currentTexts(false)).toEqual(["Open", "Closed"]);
});

test("an online device that is forgotten stays listed, and asks for its passcode again", async () => {
  const { world, api, id } = await appWith(() => speaker("Den"));
  await world.run(api.security.unlock({ id, passcode: "000000", remember: true }));
  await expect(world.run(api.devices.forget({ id }))).rejects.toMatchObject({ code: "invalid-value" });
  await world.run(api.devices.forget({ id, evenIfOnline: true }));
  await expect(world.run(api.config.read({ id }))).rejects.toMatchObject({ code: "passcode-required" });
});

test("saving a name in another language tells by which name the device stays listed", async () => {
  const { world, api, id } = await appWith(() => oven());
  await world.run(api.security.unlock({ id, passcode: "000000" }));
  const rename = (language) =>
    world.run(api.config.save({ id, language, changes: [{ key: "DeviceName", value: "Herd" }] }));
  expect((await rename("de")).listedName).toEqual({ name: "Kitchen Oven", language: "en" });
  expect((await rename("en")).listedName).toBeUndefined();
});

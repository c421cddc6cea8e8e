// What is said of a request when the device falls silent before it, or just as it goes out.
import { expect, test } from "vitest";
import { oven } from "../../simulator/devices.ts";
import { World } from "../../testing/world.ts";

const CHANGES = [{ key: "ChildLock", value: true }];

async function unlockedOven() {
  const world = new World();
  const pair = await world.pair(oven());
  await world.run(pair.controller.authentication.unlock(pair.id, "000000"));
  return { world, ...pair };
}

test.for([
  ["The factory reset did not take place.", ({ maintenance }, id) => maintenance.run(id, "factory-reset")],
  ["The restart did not take place.", ({ maintenance }, id) => maintenance.run(id, "restart")],
  ["The settings were not saved.", ({ config }, id) => config.save(id, "en", CHANGES)],
])("of a device that was silent beforehand: %s", async ([consequence, request]) => {
  const { world, controller, deviceHost, found, id } = await unlockedOven();
  const procedures = [];
  controller.maintenance.changed.on(() => procedures.push(controller.describe(found).undergoing));
  deviceHost.isPlugged = false;
  await expect(world.run(request(controller, id))).rejects.toThrow(consequence);
  expect(procedures.filter(Boolean)).toEqual([]);
});

test("a passcode that could not be sent is not in doubt", async () => {
  const { world, controller, deviceHost, found, id } = await unlockedOven();
  deviceHost.isPlugged = false;
  await world.run(controller.presence.checkNow(found));
  await expect(world.run(controller.config.setPasscode(id, "sesame"))).rejects.toThrow("was not changed.");
});

test("a save whose reply is lost is in doubt", async () => {
  const { world, controller, device, deviceHost, id } = await unlockedOven();
  device.fields.changed.on(() => (deviceHost.isPlugged = false));
  await expect(world.run(controller.config.save(id, "en", CHANGES))).rejects.toThrow(
    "may or may not have been",
  );
});

/** Cuts the device off between its last answer and the request, which so never arrives. */
function silenceAtRequest({ controller, deviceHost, found }) {
  controller.maintenance.changed.on(() => {
    if (controller.describe(found).undergoing) deviceHost.isPlugged = false;
  });
}

test("a factory reset that may not have arrived is not reported as done", async () => {
  const { world, ...pair } = await unlockedOven();
  silenceAtRequest(pair);
  expect(await world.run(pair.controller.maintenance.run(pair.id, "factory-reset"))).toEqual({
    outcome: "gone",
    isWorrying: true,
    message: expect.stringContaining("may not have arrived"),
  });
});

test("a device that was only out of reach is not said to have restarted", async () => {
  const { world, controller, device, deviceHost, found, id } = await unlockedOven();
  // It ignores the request.
  device.bus.close = () => {};
  world.clock.after(1_000, () => (deviceHost.isPlugged = false));
  controller.devices.changed.on(() => (deviceHost.isPlugged ||= !found.online));
  const aftermath = await world.run(controller.maintenance.run(id, "restart"));
  delete device.bus.close;
  expect(aftermath).toEqual({
    outcome: "back",
    isWorrying: true,
    message: expect.stringContaining("may only have been out of reach"),
  });
});

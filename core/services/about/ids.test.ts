import { expect, test } from "vitest";
import { panelDevice } from "../../device/specs.ts";
import { World } from "../../testing/world.ts";
import { defaultIds, hostNameIds, machineIds } from "./ids.ts";

function plug(ids) {
  const spec = panelDevice("Plug", []);
  return { ...spec, fields: { ...spec.fields, about: { ...spec.fields.about, ...ids } } };
}

test("two computers with one host name give different ids, unless the maker gives the device id", () => {
  const [one, other] = ["one", "other"].map((machine) => machineIds("Panel", "Plug", machine));
  expect(one).toEqual(machineIds("Panel", "Plug", "one"));
  expect(one.AppId).not.toEqual(other.AppId);
  expect(one.DeviceId).not.toEqual(other.DeviceId);
  expect(defaultIds("Panel", "Plug", { DeviceId: "7" })).toEqual(hostNameIds("Panel", "Plug"));
});

test("a controller that knows a device by its released ids keeps them, until it forgets the device", async () => {
  const world = new World();
  const { controller, device, deviceHost, id } = await world.pair(plug(hostNameIds("Panel", "Plug")));
  let running = device;
  async function upgrade({ forget }) {
    await world.run(running.close());
    await world.run(controller.presence.checkNow(controller.devices.get(id)));
    if (forget) await world.run(controller.forgetDevice(id));
    running = await world.device(plug(machineIds("Panel", "Plug")), deviceHost);
    return (await world.run(controller.find(running.bus.uniqueName, 10_000))).id;
  }
  expect(await upgrade({ forget: false })).toBe(id);
  expect(await upgrade({ forget: true })).not.toBe(id);
});

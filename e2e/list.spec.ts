import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { oven } from "../core/simulator/devices.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

const COUNT = 1_000;

test("a long list draws only what is in sight, and is a whole listbox all the same", async ({
  launch,
  sandbox,
}) => {
  const devices = Array.from({ length: COUNT }, (_, index) => ({
    device: String(index).padStart(32, "0"),
    lastSeen: new Date().toISOString(),
    about: { DeviceId: `id-${index}`, DeviceName: `Sensor ${index + 1}` },
    objects: {},
  }));
  writeFileSync(join(sandbox.dataDir, "devices.json"), JSON.stringify({ version: 1, devices }));
  const app = await launch();
  const { page } = app;
  await app.rows.first().click();
  const list = page.getByRole("listbox", { name: "Devices" });
  const selected = list.getByRole("option", { selected: true });
  await expect(selected).toHaveAttribute("aria-setsize", String(COUNT));
  expect(await app.rows.count()).toBeLessThan(40);

  for (const [key, position] of [
    ["End", COUNT],
    ["ArrowUp", COUNT - 1],
    ["Home", 1],
    ["PageDown", "[5-9]"],
  ]) {
    await list.press(key);
    await expect(selected).toHaveAttribute("aria-posinset", new RegExp(`^${position}$`));
    await expect(selected).toBeInViewport({ ratio: 0.9 });
  }

  // The selection can still be read out when it is far away, and a newcomer above moves nothing.
  await list.evaluate((element) => element.scrollTo({ top: element.scrollHeight / 2 }));
  await expect(app.row("Sensor 505")).toBeInViewport();
  await expect(list).toHaveAttribute("aria-activedescendant", await selected.getAttribute("id"));
  const place = await app.row("Sensor 505").boundingBox();
  const device = await HostedDevice.start(oven(), { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  await expect(selected).toHaveAttribute("aria-setsize", String(COUNT + 1));
  expect(await app.row("Sensor 505").boundingBox()).toEqual(place);
  await expectAccessible(page);

  await page.getByRole("searchbox", { name: "Search devices" }).fill("sensor id-776");
  await expect(app.rows).toHaveText([/Sensor 777/]);
  await expect(app.rows).toBeInViewport();
});

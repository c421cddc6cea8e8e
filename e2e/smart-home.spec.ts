// Preferences > Smart home, beside a real broker.
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { makeCertificate } from "../test/support/certificate.ts";
import { hasMosquitto, startMosquitto } from "../test/support/mosquitto.ts";
import { isInstalled } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

async function openSmartHome(app) {
  const { page } = app;
  await app.button("Menu").click();
  await app.button(/^Preferences/).click();
  await page.getByRole("tab", { name: "Smart home" }).click();
  return {
    page,
    mqtt: page.getByRole("region", { name: /^Home Assistant/ }),
    dlna: page.getByRole("region", { name: /^Casting/ }),
    dialog: page.getByRole("dialog"),
    field: (label) => page.getByRole("dialog").getByLabel(label, { exact: true }),
  };
}

test.describe(() => {
  test.skip(!hasMosquitto || !isInstalled("openssl"), "It needs Mosquitto and OpenSSL");

  test("an owner connects to a broker, and chooses what it gets @electron", async ({ house, sandbox }) => {
    const tls = makeCertificate(sandbox.folder());
    const broker = await startMosquitto(sandbox, { users: { anna: "right" }, tls });
    const { retained, publish } = await broker.client();
    const { page, mqtt, dialog, field } = await openSmartHome(house);

    // Without an address, the switch leads to the form, where a mistake costs nothing that was typed.
    await mqtt.getByRole("switch").click();
    await field("Address").fill("broker.invalid");
    await field("User name").fill("anna");
    await field("Password").fill("wrong");
    await expect(dialog).toContainText("It crosses your network unencrypted.");
    await field("Address").fill(broker.tlsUrl);
    await expect(dialog).not.toContainText("unencrypted");
    await dialog.getByText("Advanced").click();
    await house.chooseFile(tls.key, "Choose a file…");
    await expect(dialog.getByRole("alert")).toContainText("holds no certificate");
    await house.chooseFile(tls.cert, "Choose a file…");
    await expect(dialog).toContainText("test · Valid until");
    await field("Topic prefix").fill("home/#");
    await house.confirm("Connect");
    await expect(dialog.getByRole("alert")).toContainText("A prefix has only letters");
    await expect(field("Password")).toHaveValue("wrong");
    await field("Topic prefix").fill("home");
    await house.confirm("Connect");

    await expect(mqtt.getByRole("status")).toContainText(/Not connected.*password/);
    await expect(house.button("Menu").getByRole("img", { name: "MQTT is not working" })).toBeVisible();

    await house.button("Change the broker").click();
    await expect(field("Password")).toHaveValue("");
    await field("Password").fill("right");
    await house.confirm("Save");
    await expect(mqtt.getByRole("status")).toHaveText("Connected");
    await expect(page.getByRole("img", { name: /not working/ })).toHaveCount(0);

    const shared = () => JSON.parse(retained.get("home/bridge/devices") ?? "[]");
    const idOf = (name) => shared().find((device) => device.name === name)?.id;
    await expect.poll(() => idOf("Reading Lamp") && idOf("Kitchen Oven")).toBeTruthy();
    const isOnBroker = (text) => [...retained].some((message) => message.join(" ").includes(text));
    const lamp = idOf("Reading Lamp");
    await expect.poll(() => isOnBroker(lamp)).toBe(true);

    await house.button("Choose devices").click();
    await dialog.getByRole("searchbox").fill("lamp");
    await expect(dialog.getByRole("group")).toHaveCount(1);
    await house.confirm("Untick these");
    await expect.poll(() => isOnBroker(lamp)).toBe(false);

    await dialog.getByRole("searchbox").fill("oven");
    await house.button("Buttons and locks", dialog.getByRole("group", { name: "Kitchen Oven" })).click();
    await expect(dialog).toContainText("Nobody is asked first.");
    const start = `home/${idOf("Kitchen Oven")}/start/set`;
    expect(isOnBroker(start)).toBe(false);
    await dialog.getByRole("checkbox", { name: /^Start/ }).click();
    await expect.poll(() => isOnBroker(start)).toBe(true);
    await expectAccessible(page);
    await house.confirm("Done");
    await expect(mqtt).toContainText("9 of 10 devices · Buttons or locks of 1 device");

    await publish(start, "PRESS");
    await house.open("Kitchen Oven", "Controls");
    await expect(house.button("Stop", page.getByRole("tabpanel"))).toBeEnabled();
  });
});

test("a flag of serve fixes its bridge, and a choice that cannot be stored is not shown as made", async ({
  launch,
  sandbox,
}) => {
  const app = await launch(["--dlna"]);
  const { page, dlna, dialog } = await openSmartHome(app);
  await expect(dlna.getByRole("status")).toHaveText("Ready to play");
  await expect(dlna.getByRole("switch")).toBeDisabled();
  await expect(dlna).toContainText("No speaker has been found yet.");
  await expectAccessible(page);

  const obstacle = join(sandbox.dataDir, "bridge-choices.json");
  mkdirSync(obstacle);
  await app.button("Choose speakers and groups").click();
  const newSpeakers = dialog.getByRole("switch", { name: "Offer new speakers" });
  await newSpeakers.click();
  await expect(dialog.getByRole("alert")).toContainText("bridge-choices.json: it is a folder");
  await expect(newSpeakers).toBeChecked();
  rmSync(obstacle, { recursive: true });
  await newSpeakers.click();
  await expect(newSpeakers).not.toBeChecked();
  await expect(dialog.getByRole("alert")).toHaveCount(0);
});

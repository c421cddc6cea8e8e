import { HostedDevice } from "../core/device/hosted-device.ts";
import { Property } from "../core/services/control-panel/widgets.ts";
import { deviceWith } from "../core/testing/panels.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, phoneTest, test, type App } from "./fixtures.ts";
import { mp3Tone } from "./music-fixtures.ts";

const section = ({ page }: App, name: string) =>
  page.getByRole("main").getByRole("region", { name, exact: true });
const card = (app: App, room: string, name: string) => section(app, room).getByRole("listitem", { name });
const search = ({ page }: App) => page.getByRole("searchbox", { name: "Find a device or room" });

/** Each heading with the names of its devices. */
function expectHouse({ page }: App, house: string[][]) {
  const read = (sections: Element[]) =>
    sections.map((each) => [
      each.querySelector("h2").textContent,
      ...[...each.querySelectorAll("li[aria-label]")].map((item) => item.ariaLabel),
    ]);
  return expect.poll(() => page.locator(".home-section").evaluateAll(read)).toEqual(house);
}

async function name(app: App, text: string) {
  await app.page.getByRole("dialog").getByLabel("Name").fill(text);
  await app.page.keyboard.press("Enter");
}

test("a home is arranged, followed in a second window, and outlasts its devices and a restart", async ({
  launch,
  start,
}) => {
  const [lamp, oven] = await Promise.all([start("simulate", "lamp"), start("simulate", "oven")]);
  const app = await launch();
  const { page } = app;
  await expectHouse(app, [["Your devices", "Kitchen Oven", "Reading Lamp"]]);
  const other = await app.secondWindow();
  await page.bringToFront();

  await app.button("Add rooms").click();
  await app.chooseFromMenu("Choose a room for Kitchen Oven", "New room…");
  await name(app, "<b>Loft</b>");
  await app.button("Add a room").click();
  await name(app, "<B>loft</B>");
  await expect(page.getByRole("dialog")).toContainText('There is a room "<b>Loft</b>" already.');
  await name(app, "Den");
  await expect(page.getByRole("dialog")).toBeHidden();
  await app.button("Rename <b>Loft</b>").click();
  await name(app, "Loft");
  await card(app, "Not in a room", "Reading Lamp").dragTo(card(app, "Loft", "Kitchen Oven"));
  await expectHouse(other, [["Loft", "Reading Lamp", "Kitchen Oven"]]);
  for (const label of ["Favourite: Reading Lamp", "Move Den up", "Move Reading Lamp down"]) {
    const button = app.button(label, label.includes("Den") ? page : section(app, "Loft"));
    await button.press("Enter");
    await expect(button).toHaveAttribute(label.startsWith("Move") ? "aria-disabled" : "aria-pressed", "true");
    await expect(button).toBeFocused();
  }
  await expectHouse(app, [
    ["Favourites", "Reading Lamp"],
    ["Den"],
    ["Loft", "Kitchen Oven", "Reading Lamp"],
    ["Not in a room"],
  ]);
  await expectAccessible(page);
  await app.button("Delete Den").click();
  await app.confirm("Delete");
  await app.button("Done").click();
  const arranged = [
    ["Favourites", "Reading Lamp"],
    ["Loft", "Kitchen Oven", "Reading Lamp"],
  ];
  await expectHouse(other, arranged);

  await card(app, "Favourites", "Reading Lamp").getByRole("slider").fill("25");
  await card(app, "Favourites", "Reading Lamp").getByRole("switch").uncheck();
  await expect(card(other, "Loft", "Reading Lamp")).toHaveText("Reading LampOff25%");
  const ovenCard = card(app, "Loft", "Kitchen Oven");
  await expect(ovenCard).toContainText("Status: OffInside21 °C");
  await expect(ovenCard.locator("button, input")).toHaveText(["Kitchen Oven"]);

  await page.getByRole("searchbox", { name: "Search devices" }).fill("KUCHEN");
  await expect(app.rows).toHaveText(["Kitchen OvenKüchenofen (German)"]);
  await expect(section(app, "Needs attention")).toBeHidden();
  await Promise.all([lamp.stop(), oven.stop()]);
  await expect(section(other, "Needs attention").getByRole("listitem")).toHaveText(
    ["Kitchen Oven is offline.", "Reading Lamp is offline."],
    { timeout: 30_000 },
  );
  await expect(card(app, "Loft", "Reading Lamp")).toHaveText("Reading LampOffline · seen just now");
  await expectAccessible(page);

  await app.quit();
  const next = await launch();
  await expectHouse(next, arranged);
  await search(next).fill("loft cocina");
  await expectHouse(next, [["Loft", "Kitchen Oven"]]);
  await expect(card(next, "Loft", "Kitchen Oven")).toContainText("Horno de la cocina (Spanish)");
});

test("a locked device looks so, and then its factory passcode and an emergency need attention", async ({
  launch,
  sandbox,
}) => {
  const gadget = deviceWith(
    new Property("code", { type: "uint16", secured: true }),
    new Property("heat", {
      label: "The temperature that the lower of the two compartments is kept at",
      type: "uint16",
      choices: [{ value: 225, label: "Very Hot" }],
      secured: true,
    }),
  );
  const device = await HostedDevice.start({ ...gadget, passcode: "000000" }, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const app = await launch();
  for (const args of [
    ["add", "Hall"],
    ["put", "Hall", "Gadget"],
  ]) {
    await sandbox.run([...JOYNERY, "home", ...args]);
  }
  await expect(card(app, "Hall", "Gadget")).toHaveText("GadgetOpen to connect");
  await app.button("Gadget is secured. Open it to connect.").click();
  await app.button("Unlock…").first().click();
  await app.unlock();
  await expect(app.page.getByLabel("Code", { exact: true })).toHaveValue("0");
  await app.page.goBack();
  await expect(card(app, "Hall", "Gadget")).toContainText("Code0");
  // A long title gives way to its value.
  await expect(card(app, "Hall", "Gadget").getByText("Very Hot")).toBeInViewport({ ratio: 0.99 });
  sandbox.start([...JOYNERY, "notify", "Smoke!", "--type", "emergency", "--name", "Alarm", "--wait"]);
  await expect(section(app, "Needs attention").getByRole("listitem")).toHaveText([
    "Alarm: Smoke!",
    "Gadget still has the factory passcode.",
  ]);
  await expectAccessible(app.page);
});

phoneTest(
  "on a phone, cards work by touch, and a speaker's card follows its music",
  async ({ phone, sandbox, fileWith }) => {
    const { page } = phone;
    await card(phone, "Favourites", "Reading Lamp").getByRole("switch").tap();
    await expect(card(phone, "Living Room", "Reading Lamp").getByRole("switch")).not.toBeChecked();

    const speaker = card(phone, "Bedroom", "Bedroom Speaker");
    await expect(speaker).toContainText("Nothing playing60%");
    // It works alone, so it is another source than the controller that shows the card.
    await sandbox.run([...JOYNERY, "volume", "Bedroom Speaker", "35", "--alone"]);
    await expect(speaker).toContainText("35%");
    sandbox.start([...JOYNERY, "play", fileWith("Lullaby.mp3", mp3Tone(440, 60)), "--to", "Bedroom Speaker"]);
    await phone.button("Pause Bedroom Speaker").tap();
    await expect(speaker).toContainText("Paused: Lullaby");
    await phone.button("Play Bedroom Speaker").tap();
    await expect(speaker).toContainText("Bedroom SpeakerLullaby");

    await phone.button("Choose a room for New Smart Plug").tap();
    await page.getByRole("menuitemradio", { name: "Patio" }).tap();
    await expect(card(phone, "Patio", "New Smart Plug")).toBeVisible();
    await expectAccessible(page);
    await phone.button("Arrange").tap();
    await phone.button("Move New Smart Plug up").tap();
    await expect(section(phone, "Patio").getByRole("listitem")).toHaveText([
      "New Smart Plug",
      "Patio AllPlay",
    ]);
    await page.goBack();
    await card(phone, "Kitchen", "Washing Machine").tap({ position: { x: 200, y: 90 } });
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Washing Machine");
  },
);

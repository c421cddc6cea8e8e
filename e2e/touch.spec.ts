// Every screen, by finger, on the narrowest phone.
import { readFileSync } from "node:fs";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { kettle } from "../core/testing/kettle.ts";
import { hasLan } from "../test/support/lan.ts";
import { App, expect, PHONE, phoneTest as test } from "./fixtures.ts";
import { MusicPage } from "./music-fixtures.ts";
import { expectFitForTouch, swipe } from "./touch.ts";

test.describe.configure({ timeout: 180_000 });

/** Short words for what each test does on every line. */
function handsOn(app) {
  const { page } = app;
  return {
    page,
    dialog: page.getByRole("dialog"),
    tap: (name) => app.button(name).tap(),
    tab: (name) => page.getByRole("tab", { name }).tap(),
    choose: (name) => page.getByRole("menuitem", { name, exact: true }).tap(),
    /** Waits for something of the screen, brings that into view, and checks the whole. */
    async check(name, landmark) {
      await expect(landmark.first()).toBeVisible();
      await landmark.first().evaluate((element) => element.scrollIntoView({ block: "nearest" }));
      await expectFitForTouch(page, name);
    },
  };
}

test("a lamp and the appliances", async ({ phone }) => {
  const { page, dialog, tap, tab, check } = handsOn(phone);
  const slider = (name) => page.getByRole("slider", { name });
  const scrolled = () => page.getByRole("tabpanel").evaluate(({ scrollTop }) => scrollTop);
  await check("home", page.getByRole("switch", { name: /Reading Lamp/ }));
  await phone.tapPage("Devices");
  await tap("Filter by interface");
  await check("devices", phone.rows);

  await phone.tapDevice("Reading Lamp");
  await check("lamp", slider("Brightness"));
  // Sideways a finger moves a slider and not the page, and upwards the page and not the slider.
  await swipe(slider("Brightness"), [170, -30]);
  await expect(slider("Brightness")).toHaveValue("100");
  expect(await scrolled()).toBe(0);
  await swipe(slider("Brightness"), [0, -150]);
  await expect.poll(scrolled).toBeGreaterThan(50);
  await expect(slider("Brightness")).toHaveValue("100");
  await slider("Brightness").tap();
  await expect(slider("Brightness")).toHaveValue("50");
  await check("lamp-effects", phone.button("Pulse"));
  await page.setViewportSize({ width: 740, height: 360 });
  await check("lamp-sideways", phone.button("Red"));
  await page.setViewportSize(PHONE.viewport);
  await tab("About");
  await check("about", phone.fact("Model number"));
  await tab("History");
  await check("history", slider("over the last hour"));
  await tab("Inspect");
  await page.getByRole("radio", { name: "/org/allseen/LSF/Lamp", exact: true }).tap();
  await tap("Pin Brightness");
  await tap("Watch LampStateChanged");
  await tap("Call TransitionLampState…");
  await check("inspector", phone.button("Call"));
  await tab("Pinned");
  await check("pinned", page.getByRole("group", { name: "Brightness" }));

  await phone.tapDevice("Kitchen Oven");
  await check("oven", page.locator(".knob"));
  await swipe(page.locator(".knob-handle"), [15, 80]);
  await expect(slider("Temperature")).toHaveValue(/^2[3-9]/);
  expect(await scrolled()).toBe(0);
  const temperature = await slider("Temperature").inputValue();
  await swipe(page.locator(".knob svg"), [-20, -100]);
  await expect.poll(scrolled).toBeGreaterThan(20);
  await expect(slider("Temperature")).toHaveValue(temperature);
  await page.getByRole("radio", { name: "Clock" }).tap();
  await check("oven-clock", page.getByRole("checkbox", { name: "Key tones" }));

  await phone.tapDevice("Air Conditioner");
  await check("conditioner", phone.button(/Edit Morning/));
  await tap(/Edit Morning/);
  await check("record", dialog.getByRole("spinbutton"));

  await page.goBack();
  await phone.tapDevice("Washing Machine");
  await tap("Keypad");
  await check("washer", phone.button("Erase"));
  await page.getByRole("radio", { name: "Service" }).tap();
  await tap("Unlock…");
  await phone.unlock();
  await tap("Test the leak alarm…");
  await check("question", dialog.getByRole("button"));
  await dialog.locator(".question button").first().tap();
  await check("emergency", phone.centre.getByRole("article", { name: /Emergency/ }));
});

test("settings, Wi-Fi, the wizard and the network", async ({ launch, fileWith }) => {
  test.skip(!hasLan, "It needs a network namespace with no adapter");
  const phone = await launch([], { JOYNERY_INTERFACE: "" });
  const { page, dialog, tap, tab, check } = handsOn(phone);
  await check("welcome", phone.button("Search my network"));
  await tap("Search my network");
  await check("no-devices", page.getByText("This computer is not on a network"));
  await phone.tapPage("More");
  await tap("Network settings");
  await check("network", page.getByRole("region", { name: "Adapters" }));
  await tap("Back");
  await tap("Try the demo house…");
  await check("dialog", dialog);
  await phone.confirm("Open the demo");
  await expect(page.getByText("Reading Lamp").first()).toBeVisible();

  await phone.tapDevice("Living Room Speaker", "Settings");
  await check("unlock", phone.button("Unlock"));
  await phone.unlock();
  await page.getByRole("textbox", { name: "Device name" }).fill("Lounge");
  await check("settings", page.getByText("1 unsaved change"));
  await tap("Discard");
  const [download] = await Promise.all([page.waitForEvent("download"), tap("Export…")]);
  await check("maintenance", phone.button("Factory reset…"));
  const exported = readFileSync(await download.path(), "utf8");
  await phone.chooseFile(fileWith("lounge.json", exported.replaceAll("Living Room", "Lounge")), "Import…");
  await check("import", dialog.getByRole("checkbox"));
  await page.goBack();
  await phone.tapDevice("New Smart Plug", "Wi-Fi");
  await phone.unlock();
  await check("wifi", page.getByRole("radio"));

  await phone.tapPage("Devices");
  await tap("Set up a new device");
  await check("wizard", dialog.getByRole("radio", { name: /AJ_Garden_Plug/ }));
  await tap("Continue");
  await check("wizard-details", dialog.getByLabel("Wi-Fi password"));
  await dialog.getByLabel("Wi-Fi password").fill("right password");
  await page.keyboard.press("Enter");
  await tap("Done");
  await expect(page.getByRole("heading", { name: "Garden Plug", level: 1 })).toBeVisible();

  await phone.tapPage("More");
  await check("more", phone.button("Preferences"));
  await tap(/^Notifications/);
  await check("notifications", phone.centre.getByRole("article"));
  await page.goBack();
  await tap("Preferences");
  await check("preferences", page.getByRole("tab"));
  await tap("Back");
  await tap("Check the network");
  await check("doctor", page.getByRole("tabpanel").locator(".card"));
  await tab("Traffic");
  await page.getByLabel("Filter traffic").fill("GetAboutData");
  const entry = page.getByRole("option").filter({ hasText: "GetAboutData" }).last();
  await check("traffic", entry);
  await entry.tap();
  await check("traffic-details", page.getByRole("group", { name: "Decoded" }));
});

test("music, the player and the speakers", async ({ phone }) => {
  const { page, dialog, tap, tab, choose, check } = handsOn(phone);
  const music = await MusicPage.open(page);
  await check("albums", music.items("Albums"));
  await music.search.fill("slow");
  await check("search", music.items("Tracks"));
  await tap("More for Slow Tides");
  await check("menu", page.getByRole("menuitem"));
  // A tap beside a sheet only closes it, though a tab lies there.
  await page.touchscreen.tap(120, 80);
  await expect(page.getByRole("menu")).toBeHidden();
  await expect(music.search).toHaveValue("slow");
  await tap(/^Slow Tides \D/);
  await tap("Play on…");
  await check("rooms", dialog.getByRole("checkbox"));
  await music.pickRoom("Living Room Speaker");
  await expect(phone.player).toContainText("Playing on Living Room Speaker");
  await phone.button("Pause", phone.player).tap();
  await check("album", music.items("Tracks"));

  await phone.player.getByTitle("Open the player").tap();
  await check("player", phone.tracks);
  const [first, second, third, ...others] = await phone.tracks.locator(".track-title").allInnerTexts();
  const titles = phone.tracks.locator(".track-title");
  await swipe(phone.tracks.first().locator(".grip"), [0, 104]);
  await expect(titles).toHaveText([second, third, first, ...others]);
  await tap(`More for ${third}`);
  await choose("Move up");
  await expect(titles).toHaveText([third, second, first, ...others]);
  await tap("More for the queue");
  await choose("Save as a playlist…");
  await dialog.getByLabel("Name").fill("Evening");
  await music.confirm("Save");
  await page.getByText("Sound details").tap();
  await check("player-rooms", phone.room("Bedroom Speaker"));

  await phone.tapPage("Music");
  await tab("Playlists");
  await tap(/^Evening/);
  await check("playlist", music.items("Tracks"));
  await swipe(music.items("Tracks").first().locator(".grip"), [0, 52]);
  await expect(music.items("Tracks").first()).toContainText(second);
  for (const name of ["Folders", "Radio", "Live"]) {
    await tab(name);
    await check(name.toLowerCase(), page.getByRole("tabpanel").locator(".card, .placeholder"));
  }

  await phone.tapDevice("Bedroom Speaker", "Audio");
  await check("audio", phone.button("Play a test sound"));
  await phone.tapDevice("Study AllPlay");
  await check("allplay", page.getByRole("slider", { name: "Position" }));
});

test("the screen that a driver gets", async ({ sandbox, browser }) => {
  const device = await HostedDevice.start(kettle("Tea Kettle").spec, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const command = [process.execPath, "--import", "tsx", "e2e/serve-with-kettle.ts"];
  const [url] = await sandbox.start(command, { cwd: process.cwd() }).printed(/http\S+/);
  const context = await browser.newContext(PHONE);
  sandbox.defer(() => context.close());
  const phone = new App(await context.newPage(), () => context.close());
  const { page, check } = handsOn(phone);
  await page.goto(url);
  await phone.tapDevice("Tea Kettle");
  await check("entities", page.getByRole("slider"));
});

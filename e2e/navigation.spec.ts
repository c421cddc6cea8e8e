// Addresses, Back and Forward, and adding the page to a home screen.
import { expect, phoneTest, test } from "./fixtures.ts";
import { MusicPage } from "./music-fixtures.ts";

const title = (page) => page.getByRole("heading", { level: 1 });
const openTab = (page) => page.getByRole("tab", { selected: true });
/** A dialog's entry in the history comes and goes a moment after the dialog. */
const overlaysInHistory = (page) => page.evaluate(() => history.state?.overlays ?? 0);

test("each screen has an address, and Back and Forward lead through them @electron", async ({ house }, {
  project,
}) => {
  const { page } = house;
  const press = (key) => () => house.button("Search again").press(key);
  const back = project.name === "electron" ? press("Alt+ArrowLeft") : () => page.goBack();
  await expect(title(page)).toHaveText("Home");
  await house.open("Kitchen Oven", "About");
  await expect(page).toHaveURL(/#\/devices\/\w+\/about$/);
  await page.reload();
  await expect(house.fact("Model number")).toHaveText("OV-60");

  const music = await MusicPage.open(page);
  await music.tab("Artists");
  await music.button(/^Harbour Lamp Trio/).click();
  await music.button(/^Slow Tides Harbour/).click();
  await expect(page).toHaveURL(/#\/music\/artists\/[^/]+\/albums\/[^/]+$/);
  await page.reload();
  const heading = page.locator(".layer:not(.invisible) .hero-title");
  await expect(heading).toHaveText("Slow Tides");
  // The page's own Back is the same step as the browser's.
  await music.button("Back").click();
  await expect(page).toHaveURL(/#\/music\/artists\/[^/]+$/);
  await page.goForward();
  await expect(heading).toHaveText("Slow Tides");
  await back();
  await expect(heading).toHaveText("Harbour Lamp Trio");
  await back();
  await expect(heading).toHaveCount(0);
  await music.search.fill("low water");
  await expect(page).toHaveURL(/#\/music\/artists\?search=low\+water$/);
  await page.reload();
  await expect(music.items("Tracks")).toHaveText([/Low Water/]);
  await back();
  await expect(music.search).toHaveValue("");
  await back();
  await expect(openTab(page)).toHaveText("About");
  await back();
  await expect(title(page)).toHaveText("Home");
});

test("the page keeps its place while the controller starts again", async ({ house }) => {
  const { page } = house;
  let tell;
  await page.routeWebSocket(/\/bridge/, (socket) => {
    socket.connectToServer().onMessage((text) => {
      if (text.includes('"phase":"running"')) tell = (phase) => socket.send(text.replace("running", phase));
      socket.send(text);
    });
  });
  await page.reload();
  await house.open("Kitchen Oven", "About");
  tell("starting");
  await expect(house.rows).toHaveCount(0);
  tell("running");
  await expect(house.fact("Model number")).toHaveText("OV-60");
  await page.goBack();
  await expect(title(page)).toHaveText("Home");
});

phoneTest("Back closes what lies over a page first, and loses no edit", async ({ phone }) => {
  const { page } = phone;
  const dialog = page.getByRole("dialog");
  const welcome = page.getByRole("textbox", { name: "Welcome message" });
  await phone.tapDevice("Kitchen Oven", "Settings");
  await phone.unlock();
  await welcome.fill("Not saved");
  await phone.button("Restart…").tap();
  await expect.poll(() => overlaysInHistory(page)).toBe(1);
  await page.goBack();
  await expect(dialog).toBeHidden();
  // One that is closed by its own button leaves no step behind.
  await phone.button("Restart…").tap();
  await phone.button("Cancel").tap();
  await expect.poll(() => overlaysInHistory(page)).toBe(0);
  await page.goBack();
  await expect(phone.rows).toHaveText([/Kitchen Oven/]);
  await page.goForward();
  await expect(welcome).toHaveValue("Not saved");
  await phone.button("Discard").tap();
  await phone.button("Back").tap();
  await expect(title(page)).toHaveText("Devices");

  await phone.tapPage("Music");
  await phone.button("More for Slow Tides").tap();
  await page.getByRole("menuitem", { name: "Play on…" }).tap();
  await expect(dialog).toBeVisible();
  await expect.poll(() => overlaysInHistory(page)).toBe(1);
  await page.reload();
  await expect(title(page)).toHaveText("Music");
  await expect.poll(() => overlaysInHistory(page)).toBe(0);
  await phone.button("More for Slow Tides").tap();
  await expect.poll(() => overlaysInHistory(page)).toBe(1);
  await page.goBack();
  await expect(page.getByRole("menu")).toBeHidden();

  await phone.tapPage("More");
  await phone.button(/^Notifications/).tap();
  await expect.poll(() => overlaysInHistory(page)).toBe(1);
  await page.goBack();
  await expect(phone.centre).toBeHidden();
  for (const name of ["More", "Music", "Devices"]) {
    await expect(title(page)).toHaveText(name);
    await page.goBack();
  }
  await expect(title(page)).toHaveText("Home");
});

phoneTest(
  "an address waits for its device, and one that means nothing leads home",
  async ({ launch, start }) => {
    const demo = await launch(["--demo"]);
    await demo.tapDevice("Kitchen Oven", "Settings");
    await expect(demo.page).toHaveURL(/settings$/);
    const ovenSettings = new URL(demo.page.url()).hash;
    await demo.quit();

    const { page } = await launch();
    const visit = async (hash) => {
      const url = new URL(hash, page.url()).href;
      await page.goto("about:blank");
      await page.goto(url);
    };
    await page.clock.install();
    await visit("#/no/such/page");
    await expect(page).toHaveURL(/\?token=[\w-]+#\/$/);

    await visit("#/devices/gone/settings");
    await expect(page.getByText("Looking for the device")).toBeVisible();
    await expect(async () => {
      await page.clock.fastForward(5_000);
      await expect(page.getByText("does not know the device")).toBeVisible({ timeout: 200 });
    }).toPass();
    await expect(page).toHaveURL(/#\/$/);

    await page.clock.pauseAt(Date.now() + 3_600_000);
    await visit(ovenSettings);
    await start("simulate", "oven");
    await expect(title(page)).toHaveText("Kitchen Oven");
    await expect(openTab(page)).toHaveText("Settings");
    // With no screen before it, the arrow leads to the list.
    await page.getByRole("button", { name: "Back" }).tap();
    await expect(title(page)).toHaveText("Devices");
  },
);

phoneTest("Chromium takes the manifest and its icons, and the bars follow the theme", async ({ phone }) => {
  const { page } = phone;
  const session = await page.context().newCDPSession(page);
  const { url, errors, manifest } = await session.send("Page.getAppManifest");
  const root = new URL("/", url).href;
  expect(errors).toEqual([]);
  expect(manifest).toMatchObject({ name: "Joynery", display: "kStandalone", startUrl: root, scope: root });
  const touchIcon = await page.locator("link[rel=apple-touch-icon]").evaluate(({ href }) => href);
  const widths = [...manifest.icons.map((icon) => icon.url), touchIcon].map((src) =>
    page.evaluate(async (src) => {
      const image = Object.assign(new Image(), { src });
      await image.decode();
      return image.naturalWidth;
    }, src),
  );
  expect(await Promise.all(widths)).toEqual([192, 512, 512, 180]);

  await phone.tapPage("More");
  for (const theme of ["Dark", "Light"]) {
    await page.getByRole("radio", { name: theme }).tap();
    const [bars, background] = await page.evaluate(() => [
      [...document.querySelectorAll("meta[name=theme-color]")].find(({ media }) => matchMedia(media).matches)
        .content,
      getComputedStyle(document.body).getPropertyValue("--page"),
    ]);
    expect(bars).toBe(background);
  }
});

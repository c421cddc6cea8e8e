import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { hasLan, Lan } from "../test/support/lan.ts";
import { hasNginx, startNginx } from "../test/support/nginx.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, PHONE } from "./fixtures.ts";
import { MusicPage, RecordingSpeaker, test as base, writeMusic } from "./music-fixtures.ts";
import { expectFitForTouch } from "./touch.ts";

const test = base.extend({
  /** A phone's browser that has never seen Joynery. */
  async phonePage({ browser, sandbox, playwright }, use, { project }) {
    const own =
      project.name === "electron" ? await playwright.chromium.launch(project.use.launchOptions) : undefined;
    sandbox.defer(() => own?.close());
    const context = await (own ?? browser).newContext({
      ...playwright.devices["Pixel 7"],
      ...PHONE,
      ignoreHTTPSErrors: true,
    });
    const page = await context.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("requestfailed", (request) => {
      const isNeeded = ["script", "stylesheet"].includes(request.resourceType());
      if (isNeeded) errors.push(`${request.url()}: ${request.failure().errorText}`);
    });
    await use(page);
    await context.close();
    expect(errors).toEqual([]);
  },
});

/** Loses all that the phone sends to the service, without its noticing. */
async function withoutWifi(work) {
  const drop = "type filter hook output priority 0; tcp dport 9960 drop;";
  execFileSync("nft", [`table inet outage { chain output { ${drop} }; }`]);
  try {
    await work();
  } finally {
    execFileSync("nft", ["delete table inet outage"]);
  }
}

function unsentBytes() {
  const sockets = execFileSync("ss", "-Htn state established dport = 9960".split(" ")).toString();
  return [...sockets.matchAll(/^\d+ +(\d+)/gm)].reduce((sum, [, bytes]) => sum + Number(bytes), 0);
}

test("a phone on another host pairs, runs the house, sleeps through a restart, and is revoked", async ({
  sandbox,
  phonePage: page,
  fileWith,
}) => {
  test.skip(!hasLan, "It needs network namespaces");
  test.slow();
  const lan = new Lan(sandbox);
  const [computer, house] = [await lan.addHost(), await lan.addHost()];
  const recording = fileWith("heard.wav", "");
  const speaker = new RecordingSpeaker(recording);
  const start = async (host, ...args) => {
    const running = host.start([...JOYNERY, ...args]);
    await running.printed(/Ctrl-C/);
    return running;
  };
  const run = async (...args) => {
    const command = computer.start([...JOYNERY, "--json", ...args]);
    expect(await command.exited, command.stderr).toBe(0);
    return JSON.parse(command.stdout || "null");
  };
  const lampValue = async (name) =>
    (await run("state", "Sofa Lamp")).entities.find(({ key }) => key === name).value;
  const [service] = await Promise.all([
    start(computer, "serve", "--host"),
    start(house, "simulate", "lamp", "--name", "Sofa Lamp"),
    start(house, "simulate", "oven", "--name", "Oven"),
    start(house, "sink", "--name", "Den", "--record", recording),
  ]);
  await run(
    "music",
    "add",
    writeMusic(sandbox.folder(), { "1.mp3": { title: "Dawn", album: "Morning", artist: "Ada" } }),
  );
  await run("control", "Sofa Lamp", "power=on", "brightness=30");
  await run("scene", "save", "Reading", "Sofa Lamp");
  await run("control", "Sofa Lamp", "power=off", "brightness=90");
  const button = (name) => page.getByRole("button", { name, exact: true });
  const goTo = (name) => page.getByRole("navigation", { name: "Pages" }).getByRole("button", { name }).tap();
  const lampSwitch = page.getByRole("switch", { name: /Sofa Lamp/ });
  const lost = page.getByRole("heading", { name: "Reconnecting to Joynery…" });

  // Chromium drops what it is loading when its host gains an address, as a new link does after a second or two.
  await expect.poll(() => execFileSync("ip", "-6 address show tentative".split(" ")).toString()).toBe("");

  await test.step("a stranger sees only how to pair, and the link lets it in", async () => {
    const { url } = await run("pair");
    await page.goto(new URL("/", url).href);
    await page.getByLabel("Code").fill("0000");
    await button("Pair").tap();
    await expect(page.getByRole("alert")).toContainText("mistyped");
    await expect(page.locator("body")).not.toContainText("Sofa");
    await expectFitForTouch(page, "pair");
    await page.goto(url);
    await expect(lampSwitch).not.toBeChecked();
    expect(page.url()).not.toContain("pair");
    expect(await run("pair", "list")).toMatchObject([{ name: "Chrome on Android", isConnected: true }]);
    await expectAccessible(page);
  });

  await test.step("it runs a scene, and plays an album", async () => {
    await button("Reading").tap();
    await expect(lampSwitch).toBeChecked();
    expect(await lampValue("brightness")).toBe(30);
    const music = await MusicPage.open(page);
    await music.button("Play Morning").tap();
    await music.pickRoom("Den");
    await speaker.plays(440);
    await expect(page.getByRole("tab", { name: "Live" })).toHaveCount(0);
    await expectAccessible(page);
  });

  await test.step("it is not asked for a passcode, as the connection is not encrypted", async () => {
    await goTo("Devices");
    await page.getByRole("option", { name: "Oven" }).tap();
    await page.getByRole("tab", { name: "Settings" }).tap();
    await expect(page.getByText("This connection is not encrypted")).toBeVisible();
    await expect(page.getByLabel("Passcode", { exact: true })).toHaveCount(0);
    await expectFitForTouch(page, "not-encrypted");
    await goTo("Home");
  });

  const session = await page.context().newCDPSession(page);
  const fallAsleep = () => session.send("Debugger.enable").then(() => session.send("Debugger.pause"));
  const wakeUp = () => session.send("Debugger.disable");

  await test.step("a tap that the Wi-Fi delivers late is refused", async () => {
    await withoutWifi(async () => {
      await button("All lights off").tap();
      await fallAsleep();
      // The service's own clock decides, and it is in another process.
      await setTimeout(4_500);
    });
    await expect.poll(unsentBytes, { timeout: 30_000 }).toBe(0);
    expect(await lampValue("power")).toBe(true);
    await wakeUp();
    await expect(page.getByText("took too long to reach Joynery, so nothing was done")).toBeVisible();
  });

  await test.step("it says that the Wi-Fi is out, and comes back by itself", async () => {
    await withoutWifi(async () => {
      await expect(lost).toBeVisible({ timeout: 20_000 });
      await button("All lights off").tap();
      await expect(page.getByText("so nothing was sent")).toBeVisible();
      await expectFitForTouch(page, "connection-lost");
    });
    await expect(lost).toBeHidden({ timeout: 20_000 });
    expect(await lampValue("power")).toBe(true);
  });

  await test.step("it sleeps while the service is killed and started again", async () => {
    await goTo("Player");
    await fallAsleep();
    await service.stop("SIGKILL");
    await start(computer, "serve", "--host");
    await run("control", "Sofa Lamp", "power=off");
    await wakeUp();
    await page.goBack();
    await expect(lampSwitch).not.toBeChecked();
    await button("Reading").tap();
    await expect(lampSwitch).toBeChecked();
    await page.goForward();
    await page.reload();
    await expect(page.getByRole("region", { name: "Queue" })).toContainText("Dawn");
  });

  await test.step("once revoked, it shows nothing of the house", async () => {
    await run("pair", "revoke", "Chrome on Android");
    await expect(page.getByRole("heading", { name: "This browser is no longer paired" })).toBeVisible();
    await expect(page.locator("body")).not.toContainText("Sofa");
    await expectAccessible(page);
  });
});

test("the owner lets a phone in by a switch and a code, and renames and revokes it @electron", async ({
  house,
  phonePage: phone,
}) => {
  test.skip(!hasLan, "It needs a port of its own");
  const { page } = house;
  await house.button("Menu").click();
  await house.button("Preferences").click();
  await page.getByRole("tab", { name: "Phones" }).click();
  await expect(house.button("Pair a browser")).toBeDisabled();
  await page.getByRole("switch", { name: "Let paired browsers in" }).click();
  await expect(page.getByText("http://127.0.0.1:9960/")).toBeVisible();

  await house.button("Change…").click();
  await page.getByLabel("Certificate", { exact: true }).fill("/missing/cert.pem");
  await page.getByLabel("Its private key").fill("/missing/key.pem");
  await house.confirm("Save");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("/missing/cert.pem");
  await house.confirm("Cancel");

  await house.button("Pair a browser").click();
  const [address, code] = (await page.getByLabel("Link", { exact: true }).inputValue()).split("pair#");
  await expectAccessible(page);
  await phone.goto(address.replace("127.0.0.1", "localhost") + "pair");
  await phone.getByLabel("Code").fill(code.toLowerCase());
  await phone.getByRole("button", { name: "Pair", exact: true }).tap();
  await expect(phone.getByText("Reading Lamp").first()).toBeVisible();
  await expect(page.getByRole("dialog")).toContainText("Chrome on Android is paired");
  await house.confirm("Done");

  await house.button("Rename Chrome on Android").click();
  await page.getByLabel("Name", { exact: true }).fill("<b>Sofa</b>");
  await house.confirm("Rename");
  await expect(page.getByRole("region", { name: "Paired browsers" })).toContainText("<b>Sofa</b>Connected");
  await expectAccessible(page);
  await house.button("Revoke <b>Sofa</b>").click();
  await house.confirm("Revoke");
  await expect(page.getByText("No browser is paired.")).toBeVisible();
  await expect(phone.getByRole("heading", { name: "This browser is no longer paired" })).toBeVisible();
});

test("behind a proxy's path and TLS, a phone gives a passcode, imports settings and unpairs itself", async ({
  sandbox,
  start,
  phonePage: page,
}) => {
  test.skip(!hasNginx, "It needs nginx and network namespaces");
  await start("serve", "--demo", ...(await startNginx(sandbox)).flags);
  const button = (name) => page.getByRole("button", { name, exact: true });
  const goTo = (name) => page.getByRole("navigation", { name: "Pages" }).getByRole("button", { name }).tap();
  await page.goto((await sandbox.run([...JOYNERY, "pair"])).stdout.trim());
  await goTo("Devices");
  await page.getByRole("option", { name: "Kitchen Oven" }).tap();
  await page.getByRole("tab", { name: "Settings" }).tap();
  await page.reload();
  await page.getByLabel("Passcode", { exact: true }).fill("000000");
  await button("Unlock").tap();

  const [download] = await Promise.all([page.waitForEvent("download"), button("Export…").tap()]);
  const buffer = Buffer.from(
    readFileSync(await download.path(), "utf8").replace("What's cooking?", "Grüß dich"),
  );
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button("Import…").tap()]);
  await chooser.setFiles({ name: "oven.json", mimeType: "application/json", buffer });
  await expect(page.getByRole("dialog")).toContainText("Grüß dich");
  await page.goBack();

  await goTo("More");
  await expect(button("Network settings")).toHaveCount(0);
  await button("Preferences").tap();
  await expectFitForTouch(page, "this-browser");
  await button("Unpair…").tap();
  await button("Unpair").tap();
  await expect(page.getByRole("heading", { name: "Pair this browser" })).toBeVisible();
  expect((await sandbox.run([...JOYNERY, "pair", "list", "--json"])).stdout).toBe("[]\n");
});

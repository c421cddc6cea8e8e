// The app as people get it, where nothing of the checkout can be found.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { tryLockFolder } from "../core/base/folder-lock.ts";
import { wavFile } from "../core/testing/audio.ts";
import { isRoot } from "../core/testing/system.ts";
import { Browser } from "../test/support/browser.ts";
import { builtPackage, canInstall, ScratchSystem } from "../test/support/packages.ts";
import { isInstalled, JOYNERY } from "../test/support/processes.ts";
import { hasPulse, PulseServer, sine } from "../test/support/pulse.ts";
import { DEMO_DEVICES, expect, test } from "./fixtures.ts";
import { launchPackaged } from "./packaged-app.ts";

const DEB = builtPackage(/^joynery_.*\.deb$/);
const UNPACKED = builtPackage(/^linux.*-unpacked$/);
/** The hosted workflows name each app that they have installed. */
const PROGRAM = process.env.JOYNERY_TEST_APP || (UNPACKED && join(UNPACKED, "joynery-app"));
/** Chromium has no sandbox for root. */
const FOR_ROOT = isRoot ? ["--no-sandbox"] : [];
const LOW_RATE = { rate: 22_050, channels: 2 };
const HOME = "/var/home/person";

async function renameSpeaker(app) {
  await app.open("Bedroom Speaker", "Settings");
  await app.unlock();
  await app.page.getByRole("textbox", { name: "Device name" }).fill("Attic");
  await app.button("Save").click();
  await expect(app.row("Attic")).toBeVisible();
}

test("the packaged app operates the demo house, plays to it, and refuses to be run as Node @electron", async ({
  sandbox,
  fileWith,
}, { project }) => {
  test.skip(project.name !== "electron", "It is the desktop app");
  test.skip(!PROGRAM, "No app has been packaged");
  const tone = fileWith("tone.wav", wavFile(sine(660, 30, LOW_RATE.rate), LOW_RATE));
  const trace = join(sandbox.folder(), "ran");
  const script = fileWith("foreign.cjs", `require("fs").writeFileSync(${JSON.stringify(trace)}, "")`);
  const env = { ELECTRON_RUN_AS_NODE: "1", NODE_OPTIONS: `--require ${JSON.stringify(script)}` };
  // With Node's debugger, it would wait here for ever.
  const app = await launchPackaged(sandbox, [PROGRAM, ...FOR_ROOT, "--inspect-brk=0", "--demo", tone], env);
  await expect(app.rows).toHaveCount(DEMO_DEVICES);
  expect(existsSync(trace)).toBe(false);
  expect(tryLockFolder(sandbox.dataDir), "its native binding holds the data folder").toBeUndefined();

  await renameSpeaker(app);
  const about = await sandbox.run([...JOYNERY, "about", "Attic"]);
  expect(about.stdout, `a command uses the app: ${about.stderr}`).toContain("Attic");

  await app.button("Queue and speakers").click();
  await app.page.getByRole("checkbox", { name: "Attic" }).click();
  await expect(app.page.getByRole("checkbox", { name: "Attic" })).toBeChecked();
  await app.button("Play").click();
  await expect(app.player).toContainText(/0:0[1-9]/);

  await app.page.getByRole("switch", { name: "Use this computer as a speaker" }).click();
  // A test computer may have no sound card, but the binding has to load to find that out.
  const lacksCard = app.page.getByRole("alert").filter({ hasText: "no sound device" });
  await expect(app.page.getByLabel("Output").or(lacksCard)).toBeVisible();
  expect(await app.quit()).toBe(0);
});

test("apt installs the app, which serves a person in Chromium's sandbox, and its removal leaves their data @electron", async ({
  sandbox,
  start,
  fileWith,
}, { project }) => {
  test.skip(project.name !== "electron", "It is the desktop app");
  test.skip(!DEB, "No deb has been built");
  test.skip(!canInstall, "It needs apt, root and overlay mounts");
  test.skip(!hasPulse, "PulseAudio is not installed");
  test.skip(!isInstalled("ffmpeg"), "ffmpeg is not installed");
  test.slow();
  const system = await ScratchSystem.start(sandbox);
  await system.apt("install", DEB);
  await system.run("desktop-file-validate", "/usr/share/applications/org.joynery.Joynery.desktop");
  expect(await system.run("gio", "mime", "audio/flac")).toContain("org.joynery.Joynery.desktop");

  const pulse = await PulseServer.start(sandbox);
  chmodSync(pulse.env.PULSE_RUNTIME_PATH, 0o755);
  await start("simulate", "speaker", "--name", "Bedroom Speaker");
  await system.run("useradd", "--create-home", "--home-dir", HOME, "person");
  const wav = fileWith("tone.wav", wavFile(sine(660, 30, LOW_RATE.rate), LOW_RATE));
  execFileSync("ffmpeg", ["-v", "error", "-i", wav, system.path(`${HOME}/tone.flac`)]);
  if (process.env.XAUTHORITY) {
    await system.run("install", "-m", "644", process.env.XAUTHORITY, `${HOME}/.Xauthority`);
  }
  const { DISPLAY } = process.env;
  const variables = Object.entries({ HOME, DISPLAY, PULSE_SERVER: pulse.env.PULSE_SERVER, PATH: "/usr/bin" });
  const asPerson = system.commandAs("person", "env", "-i", ...variables.map((pair) => pair.join("=")));
  const launch = (...args) =>
    launchPackaged(sandbox, [...asPerson, "joynery-app", "--interface=lo", ...args]);

  const app = await launch(`${HOME}/tone.flac`);
  const { page } = app;
  await renameSpeaker(app);

  const ownSpeaker = page.getByRole("switch", { name: "Use this computer as a speaker" });
  await app.button("Queue and speakers").click();
  await ownSpeaker.click();
  await expect(page.getByRole("alert")).toContainText("no sound device");
  await expect(ownSpeaker).not.toBeChecked();

  await pulse.plug("desk");
  await pulse.plug("shelf");
  const recording = await pulse.record("shelf");
  await ownSpeaker.click();
  await page.getByLabel("Output").selectOption("Test-shelf");
  await expect(page.getByLabel("Output")).toHaveValue("shelf");
  for (const name of ["Attic", hostname()]) {
    await page.getByRole("checkbox", { name }).click();
    await expect(page.getByRole("checkbox", { name })).toBeChecked();
  }
  await app.button("Play").click();
  expect((await recording.hears(660)).level).toBeGreaterThan(0.05);
  await app.button("Pause").click();
  await recording.hears(0);

  await app.button("Menu").click();
  await app.button("Preferences").click();
  await page.getByRole("tab", { name: "Phones" }).click();
  await page.getByRole("switch", { name: "Let paired browsers in" }).click();
  await app.button("Pair a browser").click();
  const phone = await Browser.pair(await page.getByLabel("Link", { exact: true }).inputValue());
  const [, script] = /src="([^"]+\.js)"/.exec((await phone.request("/")).body);
  expect((await phone.request(script)).body).toContain("Pair this browser");
  expect(await app.quit()).toBe(0);

  const files = await system.filesOf("joynery");
  expect(files).toContain("/usr/share/doc/joynery/third-party-licenses.md");
  await system.apt("purge", "joynery");
  expect([...files, "/opt/Joynery"].filter((path) => existsSync(system.path(path)))).toEqual([]);

  await system.apt("install", DEB);
  // As where user namespaces are closed to it, so that it needs its setuid helper.
  const again = await launch("--disable-namespace-sandbox");
  await expect(again.player).toContainText("tone");
  const api = await phone.connect();
  expect((await api.devices.list()).map(({ name }) => name)).toContain("Attic");
  await api.close();
});

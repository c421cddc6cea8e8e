// The unpacked Linux app, built into a folder from which nothing of the checkout can be found.
import { execFileSync } from "node:child_process";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { tryLockFolder } from "../core/app/folder-lock.ts";
import { wavFile } from "../core/testing/audio.ts";
import { Browser } from "../test/support/browser.ts";
import { isInstalled, JOYNERY } from "../test/support/processes.ts";
import { hasPulse, PulseServer, sine } from "../test/support/pulse.ts";
import { expect, test } from "./fixtures.ts";

async function buildApp(sandbox) {
  const output = sandbox.folder();
  const options = ["--config", "build/electron-builder.mjs", `--config.directories.output=${output}`];
  const built = await sandbox.run(
    [process.execPath, "node_modules/electron-builder/cli.js", "--dir", ...options],
    {
      env: { ELECTRON_OVERRIDE_DIST_PATH: dirname(process.env.JOYNERY_TEST_ELECTRON) },
    },
  );
  expect(built.status, built.stdout + built.stderr).toBe(0);
  const folder = process.arch === "x64" ? "linux-unpacked" : `linux-${process.arch}-unpacked`;
  return join(output, folder, "joynery-app");
}

test("the packaged app discovers, edits Config, plays FLAC through the native binding, and admits a phone @electron", async ({
  launch,
  sandbox,
  start,
  fileWith,
}, { project }) => {
  test.skip(project.name !== "electron" || process.platform !== "linux", "It is Linux's desktop app");
  test.skip(!hasPulse, "PulseAudio is not installed");
  test.skip(!isInstalled("ffmpeg"), "ffmpeg is not installed");
  test.slow();
  const program = await buildApp(sandbox);
  const pulse = await PulseServer.start(sandbox);
  await start("simulate", "speaker", "--name", "Bedroom Speaker");
  const lowRate = { rate: 22_050, channels: 2 };
  const wav = fileWith("tone.wav", wavFile(sine(660, 30, lowRate.rate), lowRate));
  const tone = `${wav}.flac`;
  execFileSync("ffmpeg", ["-v", "error", "-i", wav, tone]);
  const app = await launch([tone], pulse.env, program);
  const { page } = app;
  expect(page.url()).toContain(join(dirname(program), "resources/app.asar"));

  await app.open("Bedroom Speaker", "Settings");
  await app.unlock();
  await page.getByRole("textbox", { name: "Device name" }).fill("Attic");
  await app.button("Save").click();
  await expect(app.row("Attic")).toBeVisible();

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
  expect(tryLockFolder(sandbox.dataDir), "it holds the data folder").toBeUndefined();

  await app.button("Menu").click();
  await app.button("Preferences").click();
  await page.getByRole("switch", { name: "Let paired browsers in" }).click();
  await expect(app.button("Pair a browser")).toBeEnabled();
  const phone = await Browser.pair((await sandbox.run([...JOYNERY, "pair"])).stdout.trim());
  const [, script] = /src="([^"]+\.js)"/.exec((await phone.request("/")).body);
  expect((await phone.request(script)).body).toContain("Pair this browser");
  const api = await phone.connect();
  expect((await api.devices.list()).map(({ name }) => name)).toContain("Attic");
  await api.close();
});

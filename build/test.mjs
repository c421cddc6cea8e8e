// `npm test`: installs what the tests need, and runs them all where their traffic cannot leave this computer.
import { runSuites } from "./run-suites.mjs";
import { buildTestPackages } from "./test-packages.mjs";
import {
  findElectron,
  findOnPath,
  hasDisplay,
  installAndBuild,
  isolation,
  run,
  runOrExit,
} from "./tools.mjs";

/** The headless shell takes a fifth less processor time than a whole browser. */
const BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

installAndBuild();
run([process.execPath, "build/system-packages.mjs"]);
run([process.execPath, "build/windows-packages.mjs"]);
const chromium = process.env.JOYNERY_TEST_CHROMIUM ?? findOnPath(...BROWSERS);
if (!chromium) runOrExit(["npx", "playwright", "install", "chromium"]);

const prefix = isolation();
const display = hasDisplay || !findOnPath("xvfb-run") ? [] : ["xvfb-run", "--auto-servernum"];
const electron = hasDisplay || display.length > 0 ? findElectron() : undefined;

const env = {
  JOYNERY_TEST_NAMESPACE: prefix.length > 0 ? "1" : "",
  JOYNERY_TEST_CHROMIUM: chromium ?? "",
  JOYNERY_TEST_ELECTRON: electron ?? "",
  JOYNERY_TEST_PACKAGES: await buildTestPackages(Boolean(electron)),
};
const commands = {
  vitest: [...prefix, "npx", "vitest", "run"],
  playwright: [...prefix, ...display, "npx", "playwright", "test"],
};
runSuites(commands, env);

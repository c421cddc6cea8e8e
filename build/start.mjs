// `npm start` and `npm run demo`: opens the app, or serves it to a browser where Electron cannot run.
import { spawn } from "node:child_process";
import { findElectron, hasDisplay, installAndBuild, isRoot } from "./tools.mjs";

const FAILED_START_MS = 5_000;

const args = process.argv.slice(2);
installAndBuild();

// Ctrl-C reaches the child by itself, and it should be left to say its goodbyes.
let isStopping = false;
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => (isStopping = true));

/**
 * Resolves to the program's exit status.
 * @param {string} program
 * @param {string[]} ownArgs
 * @returns {Promise<number>}
 */
function start(program, ownArgs) {
  const child = spawn(program, [...ownArgs, ...args], { stdio: "inherit" });
  process.on("SIGTERM", () => child.kill());
  return new Promise((resolve) =>
    child.on("exit", (status) => resolve(status ?? 1)).on("error", () => resolve(1)),
  );
}

/** Resolves to the reason if there can be no window. */
async function openWindow() {
  if (!hasDisplay) return "There is no display";
  console.error("Looking for Electron. The first time, this downloads it.");
  const electron = findElectron();
  if (!electron) return "Electron's binary is not available";
  const startedAt = Date.now();
  // Chromium refuses to use its sandbox as root.
  const status = await start(electron, [".", ...(isRoot ? ["--no-sandbox"] : [])]);
  if (status !== 0 && !isStopping && Date.now() - startedAt < FAILED_START_MS) {
    return "Electron could not start";
  }
  process.exit(status);
}

console.error(`${await openWindow()}, so Joynery is served to a browser instead.`);
process.exit(await start(process.execPath, ["dist/joynery.cjs", "serve"]));

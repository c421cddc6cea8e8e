// `npm start` and `npm run demo`: opens the app, or serves it to a browser where Electron cannot run.
import { spawn } from "node:child_process";
import { findElectron, hasDisplay, installAndBuild, isRoot } from "./tools.mjs";

const args = process.argv.slice(2);
installAndBuild();

if (hasDisplay) console.error("Looking for Electron. The first time, this downloads it.");
const electron = hasDisplay ? findElectron() : undefined;
if (!electron) {
  const reason = hasDisplay ? "Electron's binary is not available" : "There is no display";
  console.error(`${reason}, so Joynery is served to a browser instead.`);
}

// Chromium refuses to use its sandbox as root.
const child = electron
  ? spawn(electron, [".", ...(isRoot ? ["--no-sandbox"] : []), ...args], { stdio: "inherit" })
  : spawn(process.execPath, ["dist/joynery.mjs", "serve", ...args], { stdio: "inherit" });
// Ctrl-C reaches the child by itself, and it should be left to say its goodbyes.
process.on("SIGINT", () => {});
process.on("SIGTERM", () => child.kill());
child.on("exit", (status) => process.exit(status ?? 1));

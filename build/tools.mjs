// What the start and test scripts share. It runs before anything is installed, so it imports only Node.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * Runs a program on this terminal, and returns its exit status.
 * @param {string[]} command
 * @param {Record<string, string>} [env]
 */
export function run([program = "", ...args], env = {}) {
  // On Windows, npm and npx are batch files, which only a shell can start.
  const shell = process.platform === "win32" && ["npm", "npx"].includes(program);
  return spawnSync(program, args, { stdio: "inherit", shell, env: { ...process.env, ...env } }).status ?? 1;
}

/** @param {string[]} command */
export function runOrExit(command, env = {}) {
  const status = run(command, env);
  if (status !== 0) process.exit(status);
}

/** @param {string[]} command */
export function runOrThrow(command, env = {}) {
  if (run(command, env) !== 0) throw new Error(`${command[0]} failed`);
}

/** @param {string[]} names */
export function findOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

export function installAndBuild() {
  const installedAt = statSync("node_modules/.package-lock.json", { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (installedAt < statSync("package-lock.json").mtimeMs) runOrExit(["npm", "ci", "--include=dev"]);
  runOrExit([process.execPath, "build/build.mjs"]);
}

/** The `electron` package downloads its binary on first use. Undefined if it cannot. */
export function findElectron() {
  const { status, stdout } = spawnSync(process.execPath, ["--print", 'require("electron")'], {
    encoding: "utf8",
    timeout: 300_000,
  });
  const path = status === 0 ? stdout.trim().split("\n").at(-1) : undefined;
  return path && existsSync(path) ? path : undefined;
}

export const hasDisplay =
  process.platform !== "linux" || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

export const hasDbusMock = () => existsSync("/usr/lib/python3/dist-packages/dbusmock");

const GUPNP_CHECK = "import gi; gi.require_version('GUPnP', '1.6'); gi.require_version('GUPnPAV', '1.0')";
export const hasGupnp = () => spawnSync("/usr/bin/python3", ["-c", GUPNP_CHECK]).status === 0;

export const isRoot = process.getuid?.() === 0;

/** The command that puts another into a network namespace with nothing but a loopback interface. */
export function isolation() {
  const script = 'ip link set lo up && exec "$@"';
  const prefix = ["unshare", "--net", ...(isRoot ? [] : ["--map-root-user"]), "sh", "-c", script, "-"];
  return spawnSync("unshare", [...prefix.slice(1), "true"]).status === 0 ? prefix : [];
}

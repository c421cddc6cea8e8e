// Vitest does not say why it skipped a test, so this compares what a test file asks for with what is here.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { platform } from "node:process";
import { findOnPath, hasDbusMock, hasGupnp, isRoot } from "./tools.mjs";

/** @type {[condition: RegExp, programs: string[]][]} */
const PROGRAMS = [
  [/\bhasPulse\b/, ["pulseaudio", "pactl", "parec"]],
  [/\bhasNginx\b/, ["nginx", "openssl"]],
  [/\bhasWifiWorld\b/, ["nmcli", "dbus-daemon"]],
];

/**
 * @param {string} file
 * @param {Record<string, string | undefined>} env The variables that the tests ran with.
 */
export function unmetNeedsOf(file, env) {
  const source = readFileSync(file, "utf8");
  /** @param {RegExp} pattern */
  const asks = (pattern) => pattern.test(source);
  /** @param {RegExp} pattern */
  const named = (pattern) => [...source.matchAll(pattern)].map(([, name = ""]) => name);
  /** @param {string} conditions They also choose what a test expects, and that skips nothing. */
  const runsIf = (conditions) => asks(new RegExp(`runIf\\([^)]*\\b(${conditions})\\b`));

  const programs = [
    ...named(/(?:isInstalled|!spawnSync|runIf\(spawnSync)\("([^"]+)"/g),
    ...PROGRAMS.flatMap(([condition, names]) => (asks(condition) ? names : [])),
  ];
  const folders = named(/"(?:\.\.\/)+(shared\/[^"]*)"/g).map((folder) => `../${folder}`);
  const needs = [
    ...programs.filter((name) => !findOnPath(name, `${name}.exe`)).map((name) => `${name} is not installed`),
    ...folders.filter((folder) => !existsSync(folder)).map((folder) => `${folder} is not there`),
    asks(/\bhasReference\b/) &&
      (env.ALLJOYN_REFERENCE_BIN
        ? "ALLJOYN_REFERENCE_BIN may lack a program or a release"
        : "ALLJOYN_REFERENCE_BIN is not set"),
    asks(/\bhas(Lan|Nginx|Reference|WifiWorld)\b/) &&
      !env.JOYNERY_TEST_NAMESPACE &&
      "there are no network namespaces",
    asks(/\bhasWifiWorld\b/) && !hasDbusMock() && "python3-dbusmock is not installed",
    asks(/\bhasGupnp\b/) && !hasGupnp() && "GUPnP for Python is not installed",
    asks(/\bJOYNERY_TEST_UPNP_CLIENT_PYTHON\b/) &&
      !env.JOYNERY_TEST_UPNP_CLIENT_PYTHON &&
      "JOYNERY_TEST_UPNP_CLIENT_PYTHON is not set",
    asks(/\bhas(Windows|Wine)\b/) && "../shared/windows-node may not have installed Wine",
    asks(/\bbuiltPackage\b/) && !env.JOYNERY_TEST_PACKAGES && "the Debian packages were not built",
    asks(/\bcanInstall\b/) && !isRoot && "the user is not root",
    asks(/\bhasAlsaPlugin\b/) && "ALSA's plugin for PulseAudio may be missing",
    asks(/\bJOYNERY_TEST_ELECTRON\b/) &&
      !env.JOYNERY_TEST_ELECTRON &&
      "Electron or a display is not available",
    asks(/\bcanMount\b/) &&
      spawnSync("unshare", ["--mount", "true"]).status !== 0 &&
      "there are no mount namespaces",
    runsIf("isRoot") && !isRoot && "the user is not root",
    runsIf("isLinux|hasTerminal|hasOtherDrive") && platform !== "linux" && "this is not Linux",
    runsIf("isUnix") && platform === "win32" && "this is Windows",
    runsIf("hasSymlinks") && platform === "win32" && "Windows may not allow symbolic links",
    runsIf("hasLoopbackAliases") && platform === "darwin" && "macOS has only one loopback address",
  ];
  return [...new Set(needs.filter((need) => need !== false))];
}

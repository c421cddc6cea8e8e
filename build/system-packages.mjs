// Installs the programs that the tests use, where it can: as root on Debian.
import { existsSync } from "node:fs";
import { DESKTOP_DEPENDS } from "./packaging/desktop-deb.mjs";
import { findOnPath, hasDbusMock, hasGupnp, isRoot, run } from "./tools.mjs";

/** Debian's packages, by a program that each provides. */
const PACKAGES = {
  "chromium-headless-shell": "chromium-headless-shell",
  // It also brings the libraries that Electron needs.
  chromium: "chromium",
  tshark: "tshark",
  ip: "iproute2",
  Xvfb: "xvfb",
  xauth: "xauth",
  xdotool: "xdotool",
  pulseaudio: "pulseaudio",
  parec: "pulseaudio-utils",
  ffmpeg: "ffmpeg",
  sox: "sox",
  mpd: "mpd",
  "dbus-daemon": "dbus-daemon",
  "dbus-send": "dbus-bin",
  gdbus: "libglib2.0-bin",
  "desktop-file-validate": "desktop-file-utils",
  "systemd-analyze": "systemd",
  socat: "socat",
  zsh: "zsh",
  fish: "fish",
  nft: "nftables",
  makensis: "nsis",
  "qemu-aarch64-static": "qemu-user-static",
  // Under systemd, installing these would hand this computer's network to one, and start the others on it.
  ...(existsSync("/run/systemd/system")
    ? {}
    : { nmcli: "network-manager", icecast2: "icecast2", nginx: "nginx-light", mosquitto: "mosquitto" }),
};

const missing = Object.entries(PACKAGES).flatMap(([program, name]) => (findOnPath(program) ? [] : name));
if (!hasDbusMock()) missing.push("python3-dbusmock");
if (!hasGupnp()) missing.push("python3-gi", "gir1.2-gupnp-1.6", "gir1.2-gupnp-av-1.0");
if (isRoot && findOnPath("apt-get")) {
  const apt = ["apt-get", "-y", "-qq", "--no-install-recommends"];
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  if (missing.length > 0) {
    run([...apt, "update"]);
    run([...apt, "install", ...missing], env);
  }
  // A test installs the app's own package, and has no network for these.
  run([...apt, "satisfy", DESKTOP_DEPENDS.join(", ")], env);
}

// Debian lacks the linter of the hosted workflows, which hands their scripts to ShellCheck.
const LINTERS = ["actionlint", "shellcheck"];
const LINTERS_FOLDER = "/usr/local/lib/joynery-linters";
const missingLinters = LINTERS.filter((name) => !findOnPath(name));
if (missingLinters.length > 0 && isRoot && findOnPath("micromamba")) {
  const flags = ["--yes", "--quiet", "--prefix", LINTERS_FOLDER, "--channel", "conda-forge"];
  const programs = missingLinters.map((name) => `${LINTERS_FOLDER}/bin/${name}`);
  if (run(["micromamba", "create", ...flags, ...LINTERS]) === 0) {
    run(["ln", "-sf", ...programs, "/usr/local/bin"]);
  }
}

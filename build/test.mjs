// `npm test`: installs what the tests need, and runs them all where their traffic cannot leave this computer.
import {
  findElectron,
  findOnPath,
  hasDbusMock,
  hasDisplay,
  installAndBuild,
  isolation,
  run,
  runOrExit,
} from "./tools.mjs";

const findChromium = () =>
  process.env.JOYNERY_TEST_CHROMIUM ?? findOnPath("chromium", "chromium-browser", "google-chrome");

installAndBuild();
run([process.execPath, "build/system-packages.mjs"]);
const chromium = findChromium();
if (!chromium) runOrExit(["npx", "playwright", "install", "chromium"]);

const prefix = isolation();
const display = hasDisplay || !findOnPath("xvfb-run") ? [] : ["xvfb-run", "--auto-servernum"];
const electron = hasDisplay || display.length > 0 ? findElectron() : undefined;

const skipped = [
  prefix.length === 0 && "tests on test networks: they need Linux network namespaces",
  !process.env.ALLJOYN_REFERENCE_BIN &&
    "tests against the reference implementation: ALLJOYN_REFERENCE_BIN is not set",
  !findOnPath("tshark") && "tests that use Wireshark: tshark is not installed",
  !(findOnPath("pulseaudio") && findOnPath("parec")) && "tests that listen: PulseAudio is not installed",
  !findOnPath("ffmpeg") && "tests that compare with ffmpeg: it is not installed",
  !findOnPath("sox") && "tests that read what sox writes: it is not installed",
  !(findOnPath("nmcli") && hasDbusMock()) &&
    "tests that switch Wi-Fi: nmcli or python3-dbusmock is not installed",
  !(findOnPath("dbus-send") && findOnPath("gdbus")) &&
    "tests with D-Bus tools: dbus-send or gdbus is not installed",
  !findOnPath("socat") && "tests on a serial line: socat is not installed",
  !findOnPath("nft") && "tests behind a firewall: nftables is not installed",
  !electron && "tests in Electron: its binary, or a display, is not available",
  electron && !findOnPath("xdotool") && "tests that press the desktop's keys: xdotool is not installed",
].filter(Boolean);

const env = {
  JOYNERY_TEST_NAMESPACE: prefix.length > 0 ? "1" : "",
  JOYNERY_TEST_CHROMIUM: chromium ?? "",
  JOYNERY_TEST_ELECTRON: electron ?? "",
};
const statuses = [
  run([...prefix, "npx", "vitest", "run"], env),
  run([...prefix, ...display, "npx", "playwright", "test"], env),
];
for (const reason of skipped) console.log(`Skipped ${reason}.`);
process.exit(Math.max(...statuses));

import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { assertFailsCleanly, damaged } from "../testing/fuzz.ts";
import { instantClock, scriptedRun } from "../testing/scripted-run.ts";
import { parseReport, parseWifiDevice } from "./macos-output.ts";
import { MacWifi } from "./macos.ts";

const NEVER = new AbortController().signal;
const HOME = { ssid: "Café 東京", profile: "Café 東京" };
const SETUP = { ssid: `-a "b": c\\d`, auth: "WPA2_AUTO", password: ` -pä"ss: \\ ` } as const;
const MODES = {
  [HOME.ssid]: "pairport_security_mode_wpa3_transition",
  [SETUP.ssid]: "spairport_security_mode_wpa2_personal",
  Guest: "spairport_security_mode_none",
  Office: "spairport_security_mode_wpa2_enterprise",
};

const ports = (wifi) =>
  `\nHardware Port: Ethernet\nDevice: en0\nEthernet Address: 02:00:00:00:00:01\n\n` +
  `Hardware Port: ${wifi}\nDevice: en1\nEthernet Address: 02:00:00:00:00:02\n\nVLAN Configurations\n`;

function report(on, isRedacted = false) {
  const entry = (ssid) => ({ _name: isRedacted ? "<redacted>" : ssid, spairport_security_mode: MODES[ssid] });
  const adapter = {
    _name: "en1",
    spairport_current_network_information: on && entry(on),
    spairport_airport_other_local_wireless_networks: Object.keys(MODES).map(entry),
  };
  return JSON.stringify({
    SPAirPortDataType: [{ spairport_airport_interfaces: [adapter, { _name: "awdl0" }] }],
  });
}

function mac(quirks = {}) {
  const folder = mkdtempSync(join(tmpdir(), "joynery-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const system = { on: HOME.ssid, preferred: new Set([HOME.ssid, "Guest"]) };
  function associate(ssid, password) {
    if (!(ssid in MODES)) return `Could not find network ${ssid}.\n`;
    const isRefused = ssid === SETUP.ssid ? password !== `${SETUP.password}\n` : quirks.keychainIsLocked;
    if (isRefused) {
      return `Failed to join network ${ssid}.\nError: -3900  The operation couldn’t be completed.\n`;
    }
    system.preferred.add((system.on = ssid));
    return "";
  }
  const { run, commands } = scriptedRun(([program, action, , name, secret], { input }) => {
    if (program === "system_profiler") return report(system.on, quirks.isRedacted);
    switch (action) {
      case "-listallhardwareports":
        return ports("Wi-Fi");
      case "-getairportnetwork":
        return system.on && !quirks.isRecent
          ? `Current Wi-Fi Network: ${system.on}\n`
          : "You are not associated with an AirPort network.\n";
      case "-listpreferredwirelessnetworks":
        return `Preferred networks on en1:\n${[...system.preferred].map((ssid) => `\t${ssid}\n`).join("")}`;
      case "-setairportnetwork":
        if (quirks.needsAdmin) {
          return { status: 14, stdout: "** Error: Command requires admin privileges.\n" };
        }
        return associate(name, secret === "-" ? input : secret);
      case "-removepreferredwirelessnetwork":
        system.preferred.delete(name);
        return `Removed ${name} from the preferred networks list\n`;
      case "-setairportpower":
        system.on = name === "on" ? [...system.preferred].at(0) : undefined;
        return "";
    }
  });
  const start = () => new MacWifi(run, instantClock(), join(folder, "marks"));
  return { wifi: start(), start, commands, system, marks: () => readdirSync(join(folder, "marks")) };
}

test.each(["Wi-Fi", "WLAN", "AirPort"])("finds the port called %s", (name) => {
  expect(parseWifiDevice(ports(name))).toBe("en1");
  expect(parseWifiDevice(ports("Thunderbolt 1"))).toBeUndefined();
});

test("lists networks", async () => {
  expect(await mac().wifi.scan()).toEqual([
    { ssid: HOME.ssid, auth: "WPA2_AUTO" },
    { ssid: SETUP.ssid, auth: "WPA2_AUTO" },
    { ssid: "Guest", auth: "OPEN" },
    { ssid: "Office", auth: "ANY" },
  ]);
});

test.each([{}, { isRecent: true }, { keychainIsLocked: true }])(
  "joins with the password on standard input, and a later process goes back: %o",
  async (quirks) => {
    const { wifi, start, commands, system, marks } = mac(quirks);
    expect(await wifi.current()).toEqual(HOME);
    await wifi.join(SETUP, NEVER);
    expect(commands.at(-1)).toEqual(["networksetup", "-setairportnetwork", "en1", SETUP.ssid, "-"]);
    expect(system.on).toBe(SETUP.ssid);
    await start().restore(HOME);
    await start().removeTemporary([SETUP.ssid, HOME.ssid]);
    expect(system).toEqual({ on: HOME.ssid, preferred: new Set([HOME.ssid, "Guest"]) });
    expect(marks()).toEqual([]);
  },
);

test("keeps a network that the person had joined before, and leaves only a temporary one", async () => {
  const { wifi, system } = mac();
  await wifi.join({ ssid: "Guest", auth: "OPEN", password: "" }, NEVER);
  await wifi.restore(undefined);
  await wifi.removeTemporary(["Guest"]);
  expect(system).toEqual({ on: "Guest", preferred: new Set([HOME.ssid, "Guest"]) });
  system.preferred.clear();
  await wifi.join(SETUP, NEVER);
  await wifi.restore(undefined);
  expect(await wifi.current()).toBeUndefined();
});

test("says why it could not join or look", async () => {
  const codeOf = (work) => work.catch((error) => error.code);
  expect(await codeOf(mac().wifi.join({ ...SETUP, ssid: "Gone" }, NEVER))).toBe("unreachable");
  expect(await codeOf(mac().wifi.join({ ...SETUP, password: "wrong horse" }, NEVER))).toBe("refused");
  expect(await codeOf(mac({ needsAdmin: true }).wifi.join(SETUP, NEVER))).toBe("unsupported");
  const { wifi } = mac({ isRecent: true, isRedacted: true });
  expect([await codeOf(wifi.current()), await codeOf(wifi.scan())]).toEqual(["unsupported", "unsupported"]);
});

test("survives a damaged report", () =>
  assertFailsCleanly(damaged([Buffer.from(report("Guest"))]), (json) => parseReport(json.toString(), "en1")));

import type { JoyneryError } from "../base/errors.ts";
import { cancelled } from "../net/clock.ts";
import type { WifiAuth, WifiCredentials, WifiNetwork } from "../services/onboarding/credentials.ts";
import { distinct, isTemporaryName, keyOf, temporaryName } from "./networks.ts";
import { cannotSwitch, notFound, notJoined, networkRefused } from "./problems.ts";
import { withPrivateFile, type Outcome, type RunProgram } from "./run.ts";
import type { Wifi, WifiConnection } from "./wifi.ts";

/** English messages. In the plain C locale, nmcli would print "?" for each letter outside ASCII. */
const ENVIRONMENT = { LC_ALL: "C.UTF-8", LANGUAGE: "C", CHARSET: "UTF-8" };
/** NetworkManager itself gives up looking for a network after 25 seconds. */
const JOIN_SECONDS = 45;
const EXIT_NOT_RUNNING = 8;
const EXIT_NO_SUCH_PROFILE = 10;
const NOT_PERMITTED = /not authorized|insufficient privileges|permission denied|access denied/i;

const SECURITY = {
  open: [],
  wep: ["wifi-sec.key-mgmt", "none", "wifi-sec.wep-key-type", "key"],
  wpa: ["wifi-sec.key-mgmt", "wpa-psk"],
};
/** Every phone and laptop has the 2.4 GHz band. */
const ACCESS_POINT = ["wifi.mode", "ap", "wifi.band", "bg", "ipv4.method", "shared"];
const WPA2_ONLY = ["wifi-sec.proto", "rsn", "wifi-sec.pairwise", "ccmp", "wifi-sec.group", "ccmp"];
const SECRET = { wep: "802-11-wireless-security.wep-key0", wpa: "802-11-wireless-security.psk" };

/** Terse output: a row per line, colons between fields, and a backslash before a colon or backslash. */
export function parseTerse(text: string): string[][] {
  const fieldsOf = (line: string): string[] =>
    [...`${line}:`.matchAll(/((?:\\.|[^\\:])*):/gs)].map(([, field = ""]) => field.replace(/\\(.)/gs, "$1"));
  return text.split("\n").filter(Boolean).map(fieldsOf);
}

function authOf(security: string): WifiAuth {
  if (security === "" || security === "--") return "OPEN";
  if (security.includes("802.1X")) return "ANY";
  if (security.includes("WPA2")) return "WPA2_AUTO";
  if (security.includes("WPA1")) return "WPA_AUTO";
  return security.includes("WEP") ? "WEP" : "ANY";
}

function refusal({ status, stderr }: Outcome): JoyneryError | undefined {
  const said = stderr.toString();
  if (status === EXIT_NOT_RUNNING) return cannotSwitch("NetworkManager is not running.", said);
  return NOT_PERMITTED.test(said) ? cannotSwitch("This user may not switch networks.", said) : undefined;
}

function joinFailure(ssid: string, said: string): JoyneryError {
  if (/could not be found/.test(said)) return notFound(ssid, said);
  if (/secrets were required|supplicant (disconnected|failed)/i.test(said)) return networkRefused(ssid, said);
  return notJoined(ssid, said);
}

/** Linux, through `nmcli`. */
export class NetworkManagerWifi implements Wifi {
  constructor(private readonly run: RunProgram) {}

  async hasAdapter(): Promise<boolean> {
    return (await this.#adapters()).length > 0;
  }

  async current(): Promise<WifiConnection | undefined> {
    const profile = (await this.#adapters()).find((adapter) => adapter.profile)?.profile;
    return profile ? { ssid: await this.#setting(profile, "802-11-wireless.ssid"), profile } : undefined;
  }

  /** Unlike `current`, this leaves out a network that is still being joined, and one that this computer offers. */
  async joinedSsid(): Promise<string | undefined> {
    const { profile } = (await this.#adapters()).find(({ state }) => state === "connected") ?? {};
    if (!profile || (await this.#setting(profile, "802-11-wireless.mode")) === "ap") return undefined;
    return this.#setting(profile, "802-11-wireless.ssid");
  }

  async scan(): Promise<WifiNetwork[]> {
    const adapter = await this.#adapter();
    const list = ["device", "wifi", "list", "ifname", adapter, "--rescan"];
    // A user who may not start a scan can still read the last one.
    const rows = await this.#table("SSID-HEX,SECURITY", [...list, "yes"]).catch(() =>
      this.#table("SSID-HEX,SECURITY", [...list, "no"]),
    );
    return distinct(
      rows.map(([hex = "", security = ""]) => ({
        ssid: Buffer.from(hex, "hex").toString(),
        auth: authOf(security),
      })),
    );
  }

  join(credentials: WifiCredentials, signal: AbortSignal): Promise<void> {
    return this.#useTemporary(credentials, ["wifi.hidden", "yes"], signal);
  }

  /** Becomes an access point, which also hands out addresses. */
  offer(credentials: WifiCredentials): Promise<void> {
    return this.#useTemporary(credentials, [...ACCESS_POINT, ...(credentials.password ? WPA2_ONLY : [])]);
  }

  async restore(connection: WifiConnection | undefined): Promise<void> {
    if (connection) {
      const isBack = (await this.#adapters()).some(
        ({ profile, state }) => profile === connection.profile && state === "connected",
      );
      if (!isBack) await this.#activate(connection.ssid, ["uuid", connection.profile]);
      return;
    }
    const active = await this.#table("UUID,NAME", ["connection", "show", "--active"]);
    for (const [uuid = "", name = ""] of active) {
      if (isTemporaryName(name)) await this.#unlessGone("down", uuid);
    }
  }

  /** Without `ssids`, those of every network. */
  async removeTemporary(ssids?: readonly string[]): Promise<void> {
    const names = ssids?.map(temporaryName);
    for (const [uuid = "", name = ""] of await this.#table("UUID,NAME", ["connection", "show"])) {
      if (names?.includes(name) ?? isTemporaryName(name)) await this.#unlessGone("delete", uuid);
    }
  }

  async #useTemporary(credentials: WifiCredentials, settings: string[], signal?: AbortSignal): Promise<void> {
    const { ssid } = credentials;
    const key = keyOf(credentials);
    const adapter = await this.#adapter();
    if (signal?.aborted) throw cancelled();
    await this.removeTemporary([ssid]);
    const name = temporaryName(ssid);
    await this.#output([
      ...["connection", "add", "save", "no", "type", "wifi", "con-name", name, "ifname", adapter],
      ...["ssid", ssid, "connection.autoconnect", "no", ...settings, ...SECURITY[key.kind]],
    ]);
    if (key.kind === "open") return this.#activate(ssid, ["id", name], signal);
    await withPrivateFile("secrets", `${SECRET[key.kind]}:${key.hex}\n`, (path) =>
      this.#activate(ssid, ["id", name, "passwd-file", path], signal),
    );
  }

  /** The ones in use come first. */
  async #adapters(): Promise<{ name: string; state: string; profile: string }[]> {
    const rows = await this.#table("TYPE,DEVICE,STATE,CON-UUID", ["device", "status"]);
    return rows
      .filter(([type, , state]) => type === "wifi" && state !== "unmanaged")
      .map(([, name = "", state = "", profile = ""]) => ({
        name,
        state,
        profile: profile.replace(/^--$/, ""),
      }))
      .sort((a, b) => b.profile.length - a.profile.length);
  }

  async #adapter(): Promise<string> {
    const adapter = (await this.#adapters()).find(({ state }) => state !== "unavailable");
    if (!adapter) throw cannotSwitch("This computer's Wi-Fi is turned off.");
    return adapter.name;
  }

  async #activate(ssid: string, profile: string[], signal?: AbortSignal): Promise<void> {
    const outcome = await this.#nmcli(["--wait", `${JOIN_SECONDS}`, "connection", "up", ...profile], signal);
    if (outcome.status === 0) return;
    throw refusal(outcome) ?? joinFailure(ssid, outcome.stderr.toString());
  }

  async #unlessGone(action: "down" | "delete", uuid: string): Promise<void> {
    await this.#output(["connection", action, "uuid", uuid], [0, EXIT_NO_SUCH_PROFILE]);
  }

  async #setting(profile: string, name: string): Promise<string> {
    const value = await this.#output([
      "--escape",
      "no",
      "--get-values",
      name,
      "connection",
      "show",
      "uuid",
      profile,
    ]);
    return value.replace(/\n$/, "");
  }

  async #table(fields: string, command: string[]): Promise<string[][]> {
    return parseTerse(await this.#output(["--terse", "--escape", "yes", "--fields", fields, ...command]));
  }

  async #output(args: string[], goodStatuses = [0]): Promise<string> {
    const outcome = await this.#nmcli(args);
    if (goodStatuses.includes(outcome.status)) return outcome.stdout.toString();
    throw refusal(outcome) ?? cannotSwitch("NetworkManager refused a request.", outcome.stderr.toString());
  }

  #nmcli(args: string[], signal?: AbortSignal): Promise<Outcome> {
    return this.run("nmcli", args, { env: ENVIRONMENT, signal });
  }
}

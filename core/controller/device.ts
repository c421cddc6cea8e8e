import * as z from "zod";
import { getOrCreate } from "../base/collections.ts";
import { digest } from "../security/derive.ts";
import type { PeerProof } from "../security/key-store.ts";
import { fieldText, interfacesOf, pathOf, type Announcement } from "../services/about/announcements.ts";
import { Config } from "../services/config/interface.ts";
import { ControlPanel, HttpControl } from "../services/control-panel/interfaces.ts";
import { Onboarding } from "../services/onboarding/interface.ts";
import { isSink } from "../services/stream/source/sink-client.ts";
import { isUniqueName } from "../wire/names.ts";
import { DEVICE_TYPES, TYPE_NAMES, type TypeName } from "./device-types.ts";
import type { MemberAddress } from "./inspector/members.ts";

/** A row of the device list. It outlives the bus name and the address that the device has at the moment. */
export interface Device {
  readonly id: string;
  announcement: Announcement;
  online: boolean;
  /** Unix milliseconds. */
  lastSeen: number;
  /** Only an advertised name, of no known type. Its port is 0 until one is given or found. */
  readonly isBare?: true;
}

/** `entities` says that a driver applies. It comes from `Controller.describe`, as pins count too. */
export type Capability = "entities" | "controls" | "config" | "onboarding" | "audio" | TypeName;

export type Procedure = "restart" | "factory-reset";

/** What a device wants from the person before it lets them in. */
export type Challenge =
  | { readonly kind: "passcode" | "pin" | "logon" }
  | {
      readonly kind: "certificate";
      readonly fingerprint: string;
      readonly subject: string;
      readonly isCurrent: boolean;
      /** Another certificate was trusted for this device. */
      readonly isChanged: boolean;
    };

export type DeviceProof = Omit<PeerProof, "expiresAt">;

export interface PasscodeState {
  /** The passcode that it proved last is the factory one. False says nothing: nobody guesses. */
  readonly isFactory: boolean;
  readonly isRemembered: boolean;
  /** A key is stored that stands in for the passcode, for as long as the device keeps its own. */
  readonly hasKey: boolean;
  /** How it was last authenticated. */
  readonly proof?: DeviceProof;
  /** What it asked for in the last handshake of this run. */
  readonly challenge?: Challenge;
}

/** A device as plain data, for clients. */
export type DeviceSummary = CommonSummary &
  (
    | { readonly kind: "announced" | "advertised"; readonly online: boolean; readonly busName: string }
    | { readonly kind: "remembered"; readonly online: false; readonly busName?: undefined }
    | { readonly kind: "bare"; readonly online: boolean; readonly busName: string; readonly port?: number }
  );

interface CommonSummary {
  readonly id: string;
  readonly name: string;
  readonly appName: string;
  readonly manufacturer: string;
  readonly model: string;
  readonly deviceId: string;
  readonly lastSeen: number;
  readonly capabilities: readonly Capability[];
  readonly interfaces: readonly string[];
  /** These come from `Controller.describe`. */
  readonly pins?: readonly MemberAddress[];
  readonly passcode?: PasscodeState;
  readonly undergoing?: Procedure;
}

export function deviceName({ announcement }: Device): string {
  return (
    fieldText(announcement.fields, "DeviceName") ||
    fieldText(announcement.fields, "AppName") ||
    announcement.busName
  );
}

/** Made from an advertised name, by which the device is then reached. */
export const isStandIn = ({ busName }: Announcement): boolean => busName !== "" && !isUniqueName(busName);

/** What stays the same when a device restarts. One that announces no ids has only its bus name. */
export function identityOf(announcement: Announcement): string {
  const ids = [fieldText(announcement.fields, "AppId"), fieldText(announcement.fields, "DeviceId")];
  return ids.some(Boolean) ? ids.join(" ") : announcement.busName;
}

/** Each row of a long list needs its own several times whenever it is described. */
const storedIds = new WeakMap<Announcement, string>();

/** How files name a device. It is a digest, because an editor's encoding could change its own text unnoticed. */
export function storedIdOf({ announcement }: Device, prefix = ""): string {
  const compute = () => digest("sha256", prefix, identityOf(announcement)).toString("hex", 0, 16);
  return prefix === "" ? getOrCreate(storedIds, announcement, compute) : compute();
}

export const storedId = z.string().regex(/^[0-9a-f]{32}$/);

export function summarize(device: Device): DeviceSummary {
  const { id, announcement, online, lastSeen } = device;
  const capabilities: [Capability, unknown][] = [
    ["controls", pathOf(announcement, ControlPanel.name) ?? pathOf(announcement, HttpControl.name)],
    ["config", pathOf(announcement, Config.name)],
    ["onboarding", pathOf(announcement, Onboarding.name)],
    ["audio", isSink(announcement)],
    ...TYPE_NAMES.map((name): [Capability, boolean] => [name, DEVICE_TYPES[name].recognizes(announcement)]),
  ];
  const common = {
    id,
    lastSeen,
    name: deviceName(device),
    appName: fieldText(announcement.fields, "AppName"),
    manufacturer: fieldText(announcement.fields, "Manufacturer"),
    model: fieldText(announcement.fields, "ModelNumber"),
    deviceId: fieldText(announcement.fields, "DeviceId"),
    capabilities: capabilities.filter(([, present]) => present).map(([capability]) => capability),
    interfaces: interfacesOf(announcement),
  };
  const { busName, port } = announcement;
  if (device.isBare) return { ...common, kind: "bare", online, busName, port: port || undefined };
  if (busName === "") return { ...common, kind: "remembered", online: false };
  return { ...common, kind: isStandIn(announcement) ? "advertised" : "announced", online, busName };
}

const fold = (text: string): string => text.normalize().trim().toLowerCase();
export const isSameName = (a: string, b: string): boolean => fold(a) === fold(b);

/** Whether a person means this device by a name, a device id, an app id or a bus name. */
export function isMeantBy(device: Device, query: string): boolean {
  const { announcement } = device;
  return (
    (query !== "" && query === announcement.busName) ||
    (announcement.names?.includes(query) ?? false) ||
    [deviceName(device), fieldText(announcement.fields, "DeviceId")].some(
      (text) => text !== "" && isSameName(text, query),
    ) ||
    (query !== "" && fieldText(announcement.fields, "AppId") === fold(query).replaceAll("-", ""))
  );
}

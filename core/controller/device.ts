import * as z from "zod";
import { getOrCreate } from "../base/collections.ts";
import { fold } from "../base/fold.ts";
import { digest } from "../security/derive.ts";
import type { PeerProof } from "../security/key-store.ts";
import { fieldText, interfacesOf, pathOf, type Announcement } from "../services/about/announcements.ts";
import { applianceKindOf, isAppliance, type ApplianceKind } from "../services/appliance/kinds.ts";
import { Config } from "../services/config/interface.ts";
import { ControlPanel, HttpControl } from "../services/control-panel/interfaces.ts";
import { Onboarding } from "../services/onboarding/interface.ts";
import { isSink } from "../services/stream/source/sink-client.ts";
import { DEVICE_TYPES, TYPE_NAMES, type TypeName } from "./device-types.ts";
import { NAMED_TYPES } from "./devices/named-types.ts";
import type { MemberAddress } from "./inspector/members.ts";

/** A device that has been heard in this run. */
export interface HeardSource {
  /** An `advertised` one was found by the name of a known type, and its announcement is made from that name. */
  readonly kind: "announced" | "advertised";
  readonly announcement: Announcement;
  /** Of its router. Both are empty if that is our own. */
  readonly addresses: readonly string[];
  readonly host: string;
}

/** A device of an earlier run, not heard since. It has no bus name or port, so it cannot be reached. */
export interface RememberedSource extends Pick<Announcement, "objects" | "fields"> {
  readonly kind: "remembered";
  /** These only tell it from its twins. The first release did not store them. */
  readonly lastBusName?: string;
  readonly addresses?: readonly string[];
}

/** An advertised name that no announcement and no device type accounts for. */
export interface BareSource {
  readonly kind: "bare";
  readonly name: string;
  /** Its session port, once that has been given or found. */
  readonly port?: number;
}

/** How a device came to be listed, and so what is known of it. */
export type DeviceSource = HeardSource | RememberedSource | BareSource;

/** One object stands for a device through all its restarts, and changes of address and bus name. */
export interface Device {
  /** The same after a restart of either side, and different between twins. */
  readonly id: string;
  readonly source: DeviceSource;
  /** The source in one shape for every kind. What a kind lacks is empty here, so ask `source` for the kind. */
  readonly announcement: Announcement;
  readonly online: boolean;
  /** Unix milliseconds. */
  readonly lastSeen: number;
}

/**
 * `appliance` is the Common Device Model, and `custom` any interface that no driver knows. `entities` says that a driver
 * applies. Those two come from `Controller.describe`, as pins and profiles count too.
 */
export type Capability =
  "entities" | "controls" | "appliance" | "custom" | "config" | "onboarding" | "audio" | TypeName;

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
  /** What a standard appliance says that it is. */
  readonly appliance?: ApplianceKind;
  /** These come from `Controller.describe`. */
  readonly pins?: readonly MemberAddress[];
  readonly passcode?: PasscodeState;
  readonly undergoing?: Procedure;
}

export function announcementOf(source: DeviceSource): Announcement {
  switch (source.kind) {
    case "announced":
    case "advertised":
      return source.announcement;
    case "remembered":
      return { busName: "", port: 0, objects: source.objects, fields: source.fields };
    case "bare":
      return { busName: source.name, port: source.port ?? 0, objects: new Map(), fields: new Map() };
  }
}

/** Empty if it gives none. */
export function announcedName({ fields }: Announcement): string {
  return fieldText(fields, "DeviceName") || fieldText(fields, "AppName");
}

export function deviceName({ announcement }: Device): string {
  return announcedName(announcement) || announcement.busName;
}

/** Of its router. It is empty if that is our own, or not known. */
export const hostOf = ({ source }: Device): string => ("host" in source ? source.host : "");

const idsOf = ({ fields }: Announcement): string[] => [
  fieldText(fields, "AppId"),
  fieldText(fields, "DeviceId"),
];

/** A device without ids cannot be recognized when it returns. */
export const hasIds = (announcement: Announcement): boolean => idsOf(announcement).some(Boolean);

/** Cached, because matching and indexing an announcement ask for it many times. */
const identities = new WeakMap<Announcement, string>();

/** What stays the same when a device restarts, and what twins share. Without ids it is only the bus name. */
export function identityOf(announcement: Announcement): string {
  const compute = () => (hasIds(announcement) ? idsOf(announcement).join(" ") : announcement.busName);
  return getOrCreate(identities, announcement, compute);
}

/** Cached, because each device of a long list needs its own several times whenever it is described. */
const storedIds = new WeakMap<Announcement, string>();

/**
 * What passcodes, keys, pins and groups are filed under. Twins have the same one. It is a digest, because an
 * editor's encoding could change the device's own text unnoticed.
 */
export function storedIdOf({ announcement }: Pick<Device, "announcement">, prefix = ""): string {
  const compute = () => digest("sha256", prefix, identityOf(announcement)).toString("hex", 0, 16);
  return prefix === "" ? getOrCreate(storedIds, announcement, compute) : compute();
}

export const storedId = z.string().regex(/^[0-9a-f]{32}$/);

export function summarize(device: Device): DeviceSummary {
  const { id, source, announcement, online, lastSeen } = device;
  const capabilities: [Capability, unknown][] = [
    ["controls", pathOf(announcement, ControlPanel.name) ?? pathOf(announcement, HttpControl.name)],
    ["appliance", isAppliance(announcement)],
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
    appliance: applianceKindOf(announcement),
  };
  switch (source.kind) {
    case "announced":
    case "advertised":
      return { ...common, kind: source.kind, online, busName: announcement.busName };
    case "remembered":
      return { ...common, kind: source.kind, online: false };
    case "bare":
      return { ...common, kind: source.kind, online, busName: source.name, port: source.port };
  }
}

export const isSameName = (a: string, b: string): boolean => fold(a) === fold(b);

export const isIdFor = (device: Device, query: string): boolean => device.id === fold(query);

/** Whether a person may mean this device by its id, its name, a device id, an app id or a bus name. */
export function isMeantBy(device: Device, query: string): boolean {
  const { source, announcement } = device;
  if (query === "") return false;
  if (isIdFor(device, query)) return true;
  if (source.kind === "bare") return query === source.name;
  const deviceId = fieldText(announcement.fields, "DeviceId");
  const names = [deviceName(device), deviceId];
  return (
    query === announcement.busName ||
    // Its name may have had another ending when the person noted it.
    NAMED_TYPES.some(
      (type) => type.advertised.deviceIdIn(query) === deviceId && type.recognizes(announcement),
    ) ||
    names.some((name) => name !== "" && isSameName(name, query)) ||
    fieldText(announcement.fields, "AppId") === fold(query).replaceAll("-", "")
  );
}

/** An id means its own device alone, even if another has taken it as a name. */
export function devicesMeantBy(devices: readonly Device[], query: string): Device[] {
  const owner = devices.find((device) => isIdFor(device, query));
  return owner ? [owner] : devices.filter((device) => isMeantBy(device, query));
}

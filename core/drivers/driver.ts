// What a driver is, and what the controller gives it to work with.
import type { Failure } from "../base/errors.ts";
import type { Origin } from "../bus/objects.ts";
import type { Session } from "../bus/session.ts";
import type { Clock } from "../net/clock.ts";
import type { PropertyDeclaration, ValueAnnotations } from "../rpc/interface.ts";
import type { Announcement } from "../services/about/announcements.ts";
import type { PanelClient } from "../services/control-panel/panel-client.ts";
import type { DeviceClient, DeviceType } from "../services/device-type.ts";
import type { Json } from "../wire/json-values.ts";
import type { DeviceAlert, Entity, EntityValue } from "./entity.ts";
import type { Misses } from "./misses.ts";

/** An entity, and the way to change it. Values arrive parsed, and checked against the entity. */
export interface Control {
  readonly entity: Entity;
  /** The member that it was made from, if it was made without knowing the device. */
  readonly member?: PinnedMember;
  /** Throws for a value that the entity allows but the device cannot take. */
  check?(value: EntityValue): void;
  /** Resolves when the entity shows the result. A button is given true, or the chosen option. */
  write?(value: EntityValue): Promise<unknown>;
}

/** A driver at work on one device. */
export interface OpenDriver {
  /** As they are now. This asks the device nothing. */
  controls(): Control[];
  /** As they are now. This asks the device nothing. */
  alerts?(): DeviceAlert[];
  /** Some alerts cannot be read just now, so one that is missing may not have cleared. */
  readonly missesAlerts?: boolean;
  /** Why some controls are missing. */
  readonly problem?: Failure;
  /** It shows what it has, while it reads the rest for the first time. */
  readonly isLoading?: boolean;
  /** Sends several values, by key, as one change. It takes the place of each control's `write`. */
  writeTogether?(values: ReadonlyMap<string, EntityValue>): Promise<void>;
  /** Reads again what the device may have changed without a signal. A driver that polls needs none. */
  refresh?(): Promise<void>;
  /** Says that other members may be hidden now. Resolves when those that are shown again have been read. */
  followHidden?(): Promise<void>;
  /** Reads what the device really holds. It is for a driver that shows a written value without reading it. */
  readBack?(): Promise<void>;
}

/** Turns one kind of device, or one side of a device, into entities. */
export interface Driver {
  /** It goes before a key that an earlier driver of the same device has taken. */
  readonly name: string;
  /** It knows no kind of device, and goes by what the device or a profile says. */
  readonly isDerived?: true;
  /** Keys that no later driver gets, even while this one has failed. */
  readonly reservedKeys?: readonly string[];
  /** The app and `serve` read its devices all the time, so that their history has no gaps. */
  readonly isAlwaysWatched?: boolean;
  /** It gives `alerts`. Its devices are read for whoever listens for notifications. */
  readonly hasAlerts?: boolean;
  /** The names of the interfaces that it knows, from which no entities are then derived. */
  readonly interfaces?: readonly string[];
  /** What it would work on, such as object paths: nothing if it does not apply. It is reopened when they change. */
  targets(device: DeviceDescription): readonly string[];
  /** Resolves once the device has been read. */
  open(context: DriverContext, targets: readonly string[]): Promise<OpenDriver>;
}

/** What is known of a device without a session. */
export interface DeviceDescription {
  readonly announcement: Announcement;
  readonly pins: readonly PinnedMember[];
  readonly buttons?: readonly FixedButton[];
}

/** A call that a profile offers as a button. */
export interface FixedButton {
  /** Its entity's key is this, after `profile.`. */
  readonly key: string;
  readonly label: string;
  readonly group?: string;
  /** With its interface, as in `com.example.Washer.Start`. */
  readonly method: string;
  /** It can be left out if one announced object has the interface. */
  readonly path?: string;
  readonly arguments?: readonly Json[];
  /** It goes before the question that is always asked. */
  readonly warning?: string;
}

/** All that a driver takes from here is kept until it is closed. If any of it is lost, the driver fails. */
export interface DriverContext extends DeviceDescription {
  readonly clock: Clock;
  /** Aborts when the driver is closed. */
  readonly signal: AbortSignal;
  /** The tag of the language that labels should be in. */
  readonly language: string;
  /** What the device is listed as now. */
  deviceName(): string;
  /** Whether a person is looking at the device. The home screen and the history do not count. */
  isAskedFor(): boolean;
  /** A hidden member keeps its control, but is not read. */
  isHidden(member: PinnedMember): boolean;
  /** Says that `controls` may now give something else. */
  changed(): void;
  /** Closes the driver. It is opened again after a pause. */
  fail(error: unknown): void;
  onClose(cleanUp: () => void): void;
  /** The device's shared session on its announced port. */
  connect(): Promise<DriverConnection>;
  /** The same client that the type's own screen uses. */
  client<View, Command>(type: DeviceType<View, Command>): Promise<DeviceClient<View, Command>>;
  /** In the person's language. Its widgets are still being read. */
  panel(path: string): Promise<PanelClient>;
  readonly volume: VolumeAccess;
  readonly members: MemberAccess;
}

export interface DriverConnection {
  readonly session: Session;
  /**
   * Only for something secure: a handshake hangs a C++ device that has no security. With `mayAdmitAnyone`, even a
   * passive holder tries the one handshake that needs no secret.
   */
  authenticate(options?: { mayAdmitAnyone?: boolean }): Promise<unknown>;
}

export interface SpeakerVolume {
  readonly volume: number;
  readonly min: number;
  readonly max: number;
  readonly step: number;
  /** Undefined if the speaker cannot be muted. */
  readonly mute?: boolean;
  readonly enabled: boolean;
}

/** The same state that the volume sliders show. */
export interface VolumeAccess {
  /** Shows the state now and at each change, until the signal aborts. It rejects if the session ends. */
  watch(show: (state: SpeakerVolume) => void, signal: AbortSignal): Promise<void>;
  /** Asks the speaker. Those who watch are shown the answer. */
  refresh(): Promise<void>;
  setVolume(volume: number): Promise<unknown>;
  setMute(mute: boolean): Promise<void>;
}

export interface PinnedMember {
  readonly path: string;
  readonly interface: string;
  readonly kind: "method" | "property" | "signal";
  readonly name: string;
}

export interface MemberDescription {
  /** Of a method's inputs, a signal's arguments or a property's one value. */
  readonly signatures: readonly string[];
  readonly access?: "read" | "write" | "readwrite";
  readonly emitsChanged?: PropertyDeclaration["emitsChanged"];
  readonly hasResults?: boolean;
  readonly secure: boolean;
  /** The description is in the person's language, if the device has that. */
  readonly annotations: ValueAnnotations;
}

export interface DescribedMember extends MemberDescription {
  readonly address: PinnedMember;
}

export interface ObjectMembers {
  /** Without those whose name or signature is not valid. */
  readonly members: readonly DescribedMember[];
  /** The last path segment of each direct child. */
  readonly children: readonly string[];
}

/** A property's value or a signal's arguments, or why a property cannot be read. */
export type MemberNews = PinnedMember & ({ readonly value: Json } | { readonly problem: string });

export interface MemberObserver {
  started(): void;
  observed(news: MemberNews, origin?: Origin): void;
  /** With this the watch only listens, and leaves all reading to the observer. */
  invalidated?(property: PinnedMember): void;
}

/** Any member of the device, as the inspector reaches it. */
export interface MemberAccess {
  /** The device's, which outlast the driver. */
  readonly misses: Misses;
  describe(member: PinnedMember): Promise<MemberDescription>;
  describeObject(path: string): Promise<ObjectMembers>;
  /** Tells each property's value first. It lasts until the signal aborts, and rejects if the session ends. */
  watch(members: readonly PinnedMember[], observer: MemberObserver, signal: AbortSignal): Promise<void>;
  get(property: PinnedMember, options?: { timeoutMs?: number }): Promise<Json>;
  set(property: PinnedMember, value: Json): Promise<void>;
  call(method: PinnedMember, args?: readonly Json[]): Promise<unknown>;
}

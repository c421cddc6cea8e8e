// Gives drivers the controller's shared sessions, clients, panels and volumes.
import { untilAborted } from "../../base/abort.ts";
import type { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import type { DeviceDescription, DriverContext, VolumeAccess } from "../../drivers/driver.ts";
import type { Clock } from "../../net/clock.ts";
import { systemLanguage } from "../../services/about/language.ts";
import type { Connections } from "../connections.ts";
import type { DeviceClients } from "../device-clients.ts";
import { deviceName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { Inspector } from "../inspector/inspector.ts";
import { memberAccess } from "../inspector/member-access.ts";
import type { Pins } from "../inspector/pins.ts";
import type { Panels } from "../panels.ts";
import type { VolumeControl } from "../playback/volume.ts";
import { entryFor } from "../profiles/matching.ts";
import type { ProfileStore } from "../profiles/profile-store.ts";

/** The parts of the controller that entities are made from. */
export interface EntitySources {
  readonly clock: Clock;
  readonly devices: DeviceList;
  readonly connections: Connections;
  readonly clients: DeviceClients;
  readonly panels: Panels;
  readonly volume: VolumeControl;
  readonly inspector: Inspector;
  readonly pins: Pins;
  readonly profiles: ProfileStore;
  /** Whether a handshake with the device can be expected to succeed without the person. */
  knowsWayIn(device: Device): boolean;
  /** Afterwards the way in is known, if the device admits anyone. */
  tryAnonymously(device: Device): Promise<void>;
}

/** Keeps drivers from starting a handshake that nobody has asked for. */
export interface HandshakeGuard {
  allows(): boolean;
  /** Throws unless it allows one. */
  check(): void;
}

/** What belongs to one opening of a driver. */
export type DriverLifetime = Pick<DriverContext, "signal" | "changed" | "fail">;

type Ending = Pick<Emitter<unknown>, "on">;

export function descriptionOf({ pins, profiles }: EntitySources, device: Device): DeviceDescription {
  return { announcement: device.announcement, pins: pins.of(device), buttons: profiles.buttonsOf(device) };
}

export function createDriverContext(
  sources: EntitySources,
  device: Device,
  lifetime: DriverLifetime & Pick<DriverContext, "isAskedFor">,
  guard: HandshakeGuard,
): DriverContext {
  const { connections, clients, panels } = sources;
  const { signal, fail } = lifetime;
  const { id } = device;

  /** Resolves to something that is lent only while some work lasts, and makes that work last as long as the driver. */
  function borrow<T>(
    use: (keep: (resource: T, ended: Ending) => Promise<void>) => Promise<void>,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      let onError: (error: unknown) => void = reject;
      const keep = (resource: T, ended: Ending): Promise<void> => {
        resolve(resource);
        onError = fail;
        return untilClosedOrLost(signal, ended);
      };
      use(keep).catch((error: unknown) => onError(error));
    });
  }

  return {
    ...lifetime,
    clock: sources.clock,
    language: systemLanguage(),
    deviceName: () => deviceName(device),
    ...descriptionOf(sources, device),
    isHidden: (member) => entryFor(sources.profiles.of(device), { member })?.hidden ?? false,
    onClose(cleanUp) {
      if (signal.aborted) cleanUp();
      else signal.addEventListener("abort", () => cleanUp());
    },
    connect: () =>
      borrow((keep) =>
        connections.use(id, (connection) => {
          const authenticate = async ({ mayAdmitAnyone = false } = {}) => {
            if (mayAdmitAnyone && !guard.allows()) await sources.tryAnonymously(device);
            guard.check();
            await connections.authenticate(connection);
          };
          return keep({ session: connection.session, authenticate }, connection.bus.closed);
        }),
      ),
    client: (type) => borrow((keep) => clients.use(type, id, (client, { bus }) => keep(client, bus.closed))),
    panel: (path) =>
      borrow((keep) =>
        panels.use(id, { path, preferred: [systemLanguage()], checkHandshake: guard.check }, (panel) =>
          keep(panel, panel.sessionEnded),
        ),
      ),
    volume: volumeOf(sources.volume, id),
    members: memberAccess(sources.inspector, device, {
      clock: sources.clock,
      language: systemLanguage(),
      checkHandshake: guard.check,
    }),
  };
}

function untilClosedOrLost(signal: AbortSignal, ended: Ending): Promise<void> {
  return new Promise((resolve, reject) => {
    const stopListening = ended.on(() => reject(new JoyneryError("disconnected", "The session ended.")));
    void untilAborted(signal).then(stopListening).then(resolve);
  });
}

function volumeOf(control: VolumeControl, id: string): VolumeAccess {
  return {
    watch: (show, signal) => control.watch(id, show, signal),
    async refresh() {
      await control.read(id);
    },
    setVolume: (volume) => control.setVolume(id, volume),
    setMute: (mute) => control.setMute(id, mute),
  };
}

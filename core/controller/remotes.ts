import { getOrCreate } from "../base/collections.ts";
import { JoyneryError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import type { Session } from "../bus/session.ts";
import type { DeviceType, Remote, RemoteLink } from "../services/device-type.ts";
import type { Jukebox } from "../services/jukebox.ts";
import type { DeviceConnection, Connections } from "./connections.ts";
import type { DeviceList } from "./devices/device-list.ts";
import { DEVICE_TYPES, type CommandOf, type TypeName, type ViewOf } from "./device-types.ts";
import { deviceName } from "./device.ts";
import { asImage, dataUrl, fetchIcon } from "./icon.ts";
import { speakerTypeOf } from "./playback/speaker-type.ts";

/** Operates and follows devices of the registered types. All who use a device share one client of it. */
export class Remotes {
  readonly #remotes = new WeakMap<Session, Map<DeviceType, Promise<Remote>>>();

  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
  ) {}

  /** The command is checked here, as it may come from a page. */
  async run<T extends TypeName>(type: T, id: string, command: CommandOf<T>): Promise<void> {
    const parsed = DEVICE_TYPES[type].command.safeParse(command);
    if (!parsed.success) {
      throw new JoyneryError("bad-request", `That is not a valid ${type} command.`, { cause: parsed.error });
    }
    await this.#use(type, id, (remote) => remote.run(parsed.data));
  }

  /** Shows the device now and at each change, until the signal aborts. Rejects if the device is lost. */
  watch<T extends TypeName>(
    type: T,
    id: string,
    show: (view: ViewOf<T>) => void,
    signal: AbortSignal,
  ): Promise<void> {
    return this.#use(type, id, async (remote, { bus, session }) => {
      if (signal.aborted) return;
      const report = (): void => show(remote.view as ViewOf<T>);
      let end = (): void => {};
      const ended = new Promise<void>((resolve) => (end = resolve));
      const subscriptions = [remote.changed.on(report), bus.closed.on(end)];
      signal.addEventListener("abort", end);
      report();
      if (session.isOpen) await ended;
      signal.removeEventListener("abort", end);
      subscriptions.forEach((unsubscribe) => unsubscribe());
      if (!signal.aborted) throw new JoyneryError("disconnected", "The session ended.");
    });
  }

  /** Works on a speaker that plays by itself. `isLost` says whether its session has ended meanwhile. */
  async useJukebox<T>(id: string, work: (jukebox: Jukebox, isLost: () => boolean) => Promise<T>): Promise<T> {
    const device = this.devices.get(id);
    const type = speakerTypeOf(device.announcement);
    const unfit = new JoyneryError("unsupported", `${deviceName(device)} is not a speaker.`);
    if (!type) throw unfit;
    return this.#use(type, id, ({ jukebox }, { session }) =>
      jukebox ? work(jukebox, () => !session.isOpen) : Promise.reject(unfit),
    );
  }

  async #use<T>(
    name: TypeName,
    id: string,
    work: (remote: Remote, connection: DeviceConnection) => Promise<T>,
  ): Promise<T> {
    const type: DeviceType = DEVICE_TYPES[name];
    const device = this.devices.get(id);
    if (!type.recognizes(device.announcement)) {
      throw new JoyneryError("unsupported", `${deviceName(device)} is no ${name}.`);
    }
    const withRemote = async (connection: DeviceConnection) =>
      work(await this.#on(connection, type), connection);
    return this.connections.use(id, withRemote, type.session?.port);
  }

  #on(connection: DeviceConnection, type: DeviceType): Promise<Remote> {
    const { bus, session } = connection;
    const byType = getOrCreate(this.#remotes, session, () => new Map<DeviceType, Promise<Remote>>());
    const known = byType.get(type);
    if (known) return known;
    const opening = type.open(this.#link(connection, type));
    byType.set(type, opening);
    opening.then(
      (remote) => (session.isOpen ? bus.closed.on(() => remote.close()) : remote.close()),
      () => byType.delete(type),
    );
    return opening;
  }

  #link({ device, bus, session }: DeviceConnection, type: DeviceType): RemoteLink {
    const { devices, connections } = this;
    const port = type.session?.port ?? device.announcement.port;
    return {
      session,
      announcement: device.announcement,
      clock: bus.clock,
      name: () => deviceName(device),
      noteFailure: (error) => void connections.explain(device, error),
      hold() {
        let release = (): void => {};
        const released = new Promise<void>((resolve) => (release = resolve));
        if (session.isOpen) {
          void ignoreFailure(connections.share(device, () => released, port));
        }
        return release;
      },
      peers: () =>
        devices.all
          .filter((each) => each !== device && type.recognizes(each.announcement))
          .map((each) => ({ ...each, name: deviceName(each) })),
      onPeersChanged(listener) {
        for (const event of [devices.changed, devices.forgotten]) {
          bus.closed.on(event.on(({ announcement }) => type.recognizes(announcement) && listener()));
        }
      },
      async picture(source) {
        const image =
          typeof source === "string" ? await fetchIcon(source, await session.hostAddress()) : asImage(source);
        return dataUrl(image);
      },
    };
  }
}

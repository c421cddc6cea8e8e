import { Emitter } from "../base/emitter.ts";
import { JoyneryError, messageOf } from "../base/errors.ts";
import type { Keychain } from "../base/json-file.ts";
import { ignoreFailure, type Warn } from "../base/log.ts";
import type { Bus } from "../bus/bus.ts";
import { JoinError } from "../bus/sessions.ts";
import { withinTime, type Clock } from "../net/clock.ts";
import type { Adapter } from "../net/network.ts";
import type { Router } from "../router/router.ts";
import { watchAnnouncements } from "../services/about/announcements.ts";
import { NotificationConsumer } from "../services/notification/consumer.ts";
import { isWellKnownName } from "../wire/names.ts";
import { AboutReader } from "./about.ts";
import { AddedAddresses } from "./devices/added-addresses.ts";
import { BareNames } from "./devices/bare-names.ts";
import { ConfigEditor } from "./settings/config.ts";
import { Connections } from "./connections.ts";
import { DeviceList } from "./devices/device-list.ts";
import { findDevice, waitForDevices } from "./devices/device-search.ts";
import { deviceName, storedIdOf, summarize, type Device, type DeviceSummary } from "./device.ts";
import { Doctor } from "./doctor/doctor.ts";
import { EntityStore } from "./entities/entity-store.ts";
import { Groups } from "./playback/groups.ts";
import type { Image } from "./icon.ts";
import { Inspector } from "./inspector/inspector.ts";
import { Pins } from "./inspector/pins.ts";
import { KnownDevices } from "./devices/known-devices.ts";
import { Maintenance } from "./settings/maintenance.ts";
import { NamedDevices } from "./devices/named-devices.ts";
import { notificationIcon } from "./notifications.ts";
import { Onboarder } from "./onboarding.ts";
import { Panels } from "./panels.ts";
import { PasscodeChanger, requirePasscode, type RememberOption } from "./settings/passcodes.ts";
import { Player } from "./playback/player.ts";
import { DeviceClients } from "./device-clients.ts";
import { Routing, type RoutingOptions } from "./routing.ts";
import { SettingsTransfer } from "./settings/settings-transfer.ts";
import { Speakers } from "./playback/speakers.ts";
import { Standby } from "./playback/standby.ts";
import { Trust } from "./trust/trust.ts";
import { VolumeControl } from "./playback/volume.ts";
import { WifiRestorePoint } from "./wizard/wifi-restore-point.ts";
import { Wizard, type OpenWifi } from "./wizard/wizard.ts";

const DEFAULT_TIMEOUT_MS = 15_000;
/** A speaker that has vanished must not hold up quitting. */
const GOODBYE_MS = 2_000;

export interface ControllerOptions extends RoutingOptions {
  /** Where keys and groups are kept. Without it nothing is stored. */
  dataDir?: string;
  keychain?: Keychain;
  /** Keeps the device list in the data folder too. */
  remembersDevices?: boolean;
  /** False leaves the list with only the remembered devices. */
  searches?: boolean;
  /** False leaves out the search for all names, until `bareNames` is asked for it. */
  searchesAllNames?: boolean;
  /** How long a device has for each answer. */
  timeoutMs?: number;
  /** Lets the wizard switch this computer's Wi-Fi: pass `systemWifi`. Without it the person is asked to. */
  wifi?: OpenWifi;
}

/** Everything that a person does with devices. The app, the browser mode and the command line are its fronts. */
export class Controller {
  readonly router: Router;
  readonly devices: DeviceList;
  readonly bareNames: BareNames;
  readonly known: KnownDevices;
  /** What `describe` adds to the device's row has changed. */
  readonly stateChanged = new Emitter<Device>();
  readonly addresses: AddedAddresses;
  readonly doctor: Doctor;
  readonly about: AboutReader;
  readonly config: ConfigEditor;
  readonly maintenance: Maintenance;
  readonly transfer: SettingsTransfer;
  readonly onboarding: Onboarder;
  readonly wizard: Wizard;
  readonly panels: Panels;
  readonly inspector: Inspector;
  readonly pins = new Pins();
  readonly clients: DeviceClients;
  /** It hears nothing until it is started. */
  readonly notifications: NotificationConsumer;
  readonly player: Player;
  readonly groups: Groups;
  readonly volume: VolumeControl;
  readonly entities: EntityStore;
  readonly #bus: Bus;
  readonly #connections: Connections;
  readonly #named: NamedDevices;

  static async start(options: ControllerOptions = {}): Promise<Controller> {
    const warn = options.warn ?? (() => {});
    const trust = await Trust.open(options.dataDir, warn, options.keychain);
    const { wifi = async () => undefined } = options;
    const restorePoint = new WifiRestorePoint(options.dataDir, warn);
    await restorePoint.restore(wifi);
    const controller = new Controller(
      await Routing.start(options),
      trust,
      warn,
      { wifi, restorePoint },
      options.timeoutMs,
    );
    const warnOf = (error: unknown): void => warn(messageOf(error));
    if (options.dataDir !== undefined) {
      const { groups, pins, addresses, known } = controller;
      for (const stored of [groups, pins, addresses, ...(options.remembersDevices ? [known] : [])]) {
        await stored.keepIn(options.dataDir, warn).catch(warnOf);
      }
    }
    if (options.searches === false) return controller;
    // Together, so that the searches share their packets.
    await Promise.all([
      watchAnnouncements(controller.#bus, (announcement) => void controller.#named.hear(announcement)),
      controller.#named.search().catch(warnOf),
      options.searchesAllNames !== false && controller.bareNames.searchAll().catch(warnOf),
    ]);
    return controller;
  }

  private constructor(
    private readonly routing: Routing,
    private readonly trust: Trust,
    warn: Warn,
    switching: { wifi: OpenWifi; restorePoint: WifiRestorePoint },
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ) {
    const router = (this.router = routing.own);
    this.#bus = routing.bus;
    this.devices = new DeviceList(
      router.clock,
      (device, limitMs) => this.#probe(device, limitMs).catch(() => false),
      (busName) => router.discovery.directory.locate(busName),
    );
    this.#named = new NamedDevices(this.#bus, this.devices);
    this.bareNames = new BareNames(this.#bus, router.discovery.directory, this.devices);
    this.#connections = new Connections(routing.inUse, this.devices, trust, timeoutMs);
    this.addresses = new AddedAddresses(router);
    this.doctor = new Doctor(router, this.devices, this.addresses);
    this.about = new AboutReader(this.devices, this.#connections);
    this.known = new KnownDevices(this.devices, router.clock);
    const passcodes = new PasscodeChanger(this.devices, this.#connections, trust, router.clock);
    this.config = new ConfigEditor(this.#connections, passcodes);
    this.maintenance = new Maintenance(this.devices, this.config, router.clock);
    this.transfer = new SettingsTransfer(this.devices, this.config);
    for (const { changed } of [trust, this.maintenance, this.pins]) {
      changed.on((device) => this.stateChanged.emit(device));
    }
    this.onboarding = new Onboarder(this.devices, this.#connections, router.clock);
    this.wizard = new Wizard(this, switching.wifi, switching.restorePoint);
    this.panels = new Panels(this.devices, this.#connections, router.clock);
    this.inspector = new Inspector(this.devices, this.#connections);
    this.clients = new DeviceClients(this.devices, this.#connections);
    this.notifications = new NotificationConsumer(this.#bus);
    const standby = new Standby(this.#connections, router.clock);
    this.player = new Player(new Speakers(this.devices, standby, warn), this.clients, router.clock, warn);
    this.groups = new Groups(this.devices);
    this.volume = new VolumeControl(this.#connections);
    const { clock, devices, clients, panels, volume, inspector, pins } = this;
    const connections = this.#connections;
    this.entities = new EntityStore({
      clock,
      devices,
      connections,
      clients,
      panels,
      volume,
      inspector,
      pins,
    });
    router.adaptersChanged.on(() => this.devices.checkAll());
  }

  get clock(): Clock {
    return this.router.clock;
  }

  get adapters(): readonly Adapter[] {
    return this.router.adapters;
  }

  get adaptersChanged(): Emitter {
    return this.router.adaptersChanged;
  }

  searchAgain(): void {
    this.router.searchAgain();
    this.devices.checkAll();
  }

  find(query: string, timeoutMs: number): Promise<Device> {
    return findDevice(this.devices, this.clock, query, timeoutMs);
  }

  /** Also takes any advertised name, which only the inspector can use. */
  async findInspectable(query: string, timeoutMs: number): Promise<Device> {
    if (isWellKnownName(query)) await ignoreFailure(this.bareNames.searchFor(query));
    return findDevice(this.devices, this.clock, query, timeoutMs, true);
  }

  waitUntil(isEnough: (changed?: Device) => boolean, timeoutMs: number): Promise<void> {
    return waitForDevices(this.devices, this.clock, timeoutMs, isEnough);
  }

  describe(device: Device): DeviceSummary {
    const undergoing = this.maintenance.procedureOf(device);
    const summary = summarize(device);
    const { capabilities } = summary;
    return {
      ...summary,
      capabilities: this.entities.hasEntities(device) ? [...capabilities, "entities"] : capabilities,
      passcode: this.trust.stateOf(device),
      undergoing,
      pins: this.pins.of(device),
    };
  }

  /** `user` is for a device that wants a user name, and takes the passcode as that user's password. */
  async unlock(
    id: string,
    passcode: string,
    { remember, user }: RememberOption & { user?: string } = {},
  ): Promise<void> {
    requirePasscode(passcode);
    await this.requireSecurity(id);
    await this.#connections.unlock(id, { passcode, remember, user });
    this.entities.reconnect(id);
  }

  /** Has the first secure work with the device prove this passcode. Work that is not secure never uses it. */
  offerPasscode(id: string, passcode: string, user?: string): () => void {
    requirePasscode(passcode);
    const withdraw = this.#connections.offerPasscode(id, { passcode, user });
    this.entities.reconnect(id);
    return withdraw;
  }

  /** Accepts the certificate with this SHA-256 fingerprint, and from then on no other. */
  async trustCertificate(id: string, fingerprint: string): Promise<void> {
    await this.requireSecurity(id);
    await this.#connections.trustCertificate(id, fingerprint);
    this.entities.reconnect(id);
  }

  /** Fails for a device that has nothing secure, and starts no handshake. */
  async requireSecurity(id: string): Promise<void> {
    if (await this.inspector.hasSecurity(id)) return;
    const name = deviceName(this.devices.get(id));
    throw new JoyneryError("unsupported", `${name} has no passcode: nothing on it is secured.`);
  }

  /** Its keys go too, so the device asks again. It need not be online. */
  async forgetPasscode(id: string): Promise<void> {
    await this.#connections.lock(this.devices.get(id));
    this.entities.reconnect(id);
  }

  /** Takes an offline device off the list, with its passcode, its keys and its pins. */
  async forgetDevice(id: string): Promise<void> {
    const device = this.devices.get(id);
    this.devices.forget(device);
    await this.known.forget(device);
    const hasTwin = this.devices.listed.some((each) => storedIdOf(each) === storedIdOf(device));
    if (hasTwin) return;
    await this.trust.forgetDevice(device);
    await this.pins.forget(device);
  }

  /** The IP address at which a device answers. */
  addressOf(id: string): Promise<string | undefined> {
    return this.#connections.use(id, ({ session }) => session.hostAddress());
  }

  async notificationIcon(key: string): Promise<Image | undefined> {
    const notification = this.notifications.get(key);
    return notification && notificationIcon(notification, this.devices, this.#connections);
  }

  async close(): Promise<void> {
    await this.wizard.cancel();
    await this.doctor.close();
    await withinTime(this.clock, GOODBYE_MS, this.player.close());
    this.entities.close();
    this.maintenance.close();
    this.#named.close();
    this.bareNames.close();
    await this.known.close();
    this.devices.close();
    await this.routing.close();
  }

  async #probe(device: Device, timeoutMs: number): Promise<boolean> {
    const { busName } = device.announcement;
    const result = await this.#bus.ping(busName, timeoutMs);
    if (result !== "routerTooOld") return result === "alive";
    // Routers without mDNS can be pinged only through a session.
    const pinged = this.#connections.share(
      device,
      async ({ bus }) => (await bus.ping(busName, timeoutMs)) === "alive",
    );
    // A refusal is a sign of life, but "no such session" comes from a router, also after its application has gone.
    const answered = pinged.catch(
      (error: unknown) =>
        error instanceof JoinError && error.code === "refused" && error.reply !== "noSession",
    );
    return (await withinTime(this.clock, timeoutMs, answered)) ?? false;
  }
}

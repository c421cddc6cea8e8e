import type { Track } from "../audio/track.ts";
import { Emitter } from "../base/emitter.ts";
import { messageOf } from "../base/errors.ts";
import type { Keychain } from "../base/json-file.ts";
import { ignoreFailure, type Warn } from "../base/log.ts";
import type { Bus } from "../bus/bus.ts";
import { withinTime, type Clock } from "../net/clock.ts";
import type { Adapter } from "../net/network.ts";
import type { Router } from "../router/router.ts";
import { watchAnnouncements } from "../services/about/announcements.ts";
import { noWeb, systemWeb, type Web } from "../services/allplay/web.ts";
import { NotificationConsumer } from "../services/notification/consumer.ts";
import { isWellKnownName } from "../wire/names.ts";
import { AboutReader } from "./about.ts";
import { AddedAddresses } from "./devices/added-addresses.ts";
import { BareNames } from "./devices/bare-names.ts";
import { ConfigEditor } from "./settings/config.ts";
import { Connections } from "./connections.ts";
import { DeviceList } from "./devices/device-list.ts";
import { DeviceMatcher } from "./devices/device-matcher.ts";
import { DeviceSearch, waitForDevices } from "./devices/device-search.ts";
import { Presence } from "./devices/presence.ts";
import { storedIdOf, summarize, type Device, type DeviceSummary } from "./device.ts";
import { Doctor } from "./doctor/doctor.ts";
import { EntityStore } from "./entities/entity-store.ts";
import { Announcements } from "./playback/announcements.ts";
import { Groups } from "./playback/groups.ts";
import { History } from "./history/history.ts";
import { Home } from "./home/home.ts";
import { OtherNames } from "./home/other-names.ts";
import type { Image } from "./icon.ts";
import { Inspector } from "./inspector/inspector.ts";
import { Pins } from "./inspector/pins.ts";
import { KnownDevices } from "./devices/known-devices.ts";
import { Maintenance } from "./settings/maintenance.ts";
import { NamedDevices } from "./devices/named-devices.ts";
import { notificationIcon } from "./notifications.ts";
import { Onboarder } from "./onboarding.ts";
import { Panels } from "./panels.ts";
import { PasscodeChanger } from "./settings/passcodes.ts";
import type { Player } from "./playback/player.ts";
import { Players } from "./playback/players.ts";
import { queueFilesIn } from "./playback/queue-files.ts";
import { Rooms } from "./playback/rooms.ts";
import { Stations } from "./playback/stations.ts";
import { StoredQueues } from "./playback/stored-queues.ts";
import { ProfileEditor } from "./profiles/profile-editor.ts";
import { ProfileStore } from "./profiles/profile-store.ts";
import { DeviceClients } from "./device-clients.ts";
import { Reporter } from "./report/reporter.ts";
import { Routing, type RoutingOptions } from "./routing.ts";
import { SceneRunner } from "./scenes/scene-runner.ts";
import { SceneSaver } from "./scenes/scene-saver.ts";
import { SceneStore } from "./scenes/scene-store.ts";
import { ServedFiles } from "./served-files.ts";
import { ServedFilesWatch } from "./served-files-watch.ts";
import { SettingsTransfer } from "./settings/settings-transfer.ts";
import { Authentication } from "./trust/authentication.ts";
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
  /**
   * Takes up the queues in the data folder, and follows what speakers play by themselves. It is for a controller that
   * runs all day, of which a folder has one.
   */
  resumesMusic?: boolean;
  /** Watches appliances all the time, and writes the history to the data folder. It too is for such a controller. */
  keepsHistory?: boolean;
  /** False leaves the list with only the remembered devices. */
  searches?: boolean;
  /** False leaves out the search for all names, until `bareNames` is asked for it. */
  searchesAllNames?: boolean;
  /** How long a device has for each answer. */
  timeoutMs?: number;
  /** Lets the wizard switch this computer's Wi-Fi: pass `systemWifi`. Without it the person is asked to. */
  wifi?: OpenWifi;
  /** Replaces HTTP for speakers that fetch their audio. A `network` that is given has none without this. */
  web?: Web;
}

/** Everything that a person does with devices. Clients reach it through the API. */
export class Controller {
  readonly router: Router;
  readonly devices: DeviceList;
  readonly matcher: DeviceMatcher;
  readonly presence: Presence;
  readonly authentication: Authentication;
  readonly bareNames: BareNames;
  readonly known: KnownDevices;
  /** What `describe` adds to the device's summary has changed. */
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
  readonly reporter: Reporter;
  readonly pins = new Pins();
  readonly profiles = new ProfileStore();
  readonly profileEditor: ProfileEditor;
  readonly clients: DeviceClients;
  /** It hears nothing until it is started. */
  readonly notifications: NotificationConsumer;
  readonly players: Players;
  /** The first of the person's queues. */
  readonly player: Player;
  readonly rooms: Rooms;
  readonly announcements: Announcements;
  readonly stations = new Stations();
  readonly groups: Groups;
  readonly volume: VolumeControl;
  readonly entities: EntityStore;
  readonly history: History;
  /** On its clock. */
  readonly startedAt: number;
  readonly home: Home;
  readonly otherNames: OtherNames;
  readonly scenes: SceneStore;
  readonly sceneSaver: SceneSaver;
  readonly sceneRunner: SceneRunner;
  readonly #bus: Bus;
  readonly #connections: Connections;
  readonly #named: NamedDevices;
  readonly #search: DeviceSearch;
  #storedQueues: StoredQueues | undefined;
  readonly #served: ServedFiles;
  #servedWatch: ServedFilesWatch | undefined;

  static async start(options: ControllerOptions = {}): Promise<Controller> {
    const warn = options.warn ?? (() => {});
    const trust = await Trust.open(options.dataDir, warn, options.keychain);
    const { wifi = async () => undefined, web = options.network ? noWeb : systemWeb } = options;
    const restorePoint = new WifiRestorePoint(options.dataDir, warn);
    await restorePoint.restore(wifi);
    const controller = new Controller(
      await Routing.start(options),
      trust,
      warn,
      { wifi, restorePoint },
      web,
      options.timeoutMs,
    );
    const warnOf = (error: unknown): void => warn(messageOf(error));
    if (options.dataDir !== undefined) {
      const { groups, pins, addresses, known } = controller;
      for (const stored of [groups, pins, addresses, ...(options.remembersDevices ? [known] : [])]) {
        await stored.keepIn(options.dataDir, warn).catch(warnOf);
      }
      for (const stored of [controller.home, controller.otherNames, controller.profiles]) {
        await stored.keepIn(options.dataDir, warn).catch(warnOf);
      }
      await controller.scenes.keepIn(options.dataDir, warn).catch(warnOf);
      controller.stations.keepIn(options.dataDir, warn);
      controller.history.findIn(options.dataDir);
      if (options.resumesMusic) await controller.#serveAgain(options.dataDir).catch(warnOf);
    }
    if (options.resumesMusic) await controller.#resumeMusic(options.dataDir, warn).catch(warnOf);
    if (options.keepsHistory) await controller.history.keepAllDay().catch(warnOf);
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
    web: Web,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ) {
    const router = routing.own;
    const { clock } = router;
    const { directory } = router.discovery;
    const devices = new DeviceList(clock);
    const connections = new Connections(devices, clock, () => this.authentication);
    this.router = router;
    this.#bus = routing.bus;
    this.devices = devices;
    this.#connections = connections;
    this.presence = new Presence(this.#bus, devices, connections);
    this.matcher = new DeviceMatcher(devices, this.presence, directory, clock);
    this.#search = new DeviceSearch(devices, this.matcher, clock);
    this.#named = new NamedDevices(this.#bus, devices, this.matcher, this.presence);
    this.bareNames = new BareNames(this.#bus, directory, devices);
    this.authentication = new Authentication({
      router: routing.inUse,
      devices,
      connections,
      trust,
      timeoutMs,
      hasSecurity: (id) => this.inspector.hasSecurity(id),
    });
    this.addresses = new AddedAddresses(router);
    this.doctor = new Doctor(router, devices, this.addresses);
    this.about = new AboutReader(devices, connections);
    this.known = new KnownDevices(devices, clock);
    const passcodes = new PasscodeChanger(devices, connections, this.authentication, trust, clock);
    this.config = new ConfigEditor(connections, this.authentication, passcodes);
    this.maintenance = new Maintenance(devices, this.presence, this.config, clock);
    this.transfer = new SettingsTransfer(devices, this.config);
    for (const { changed } of [trust, this.maintenance, this.pins]) {
      changed.on((device) => this.stateChanged.emit(device));
    }
    this.onboarding = new Onboarder(devices, connections, clock);
    this.wizard = new Wizard(this, switching.wifi, switching.restorePoint);
    this.panels = new Panels(devices, connections, clock);
    this.inspector = new Inspector(devices, connections, this.authentication);
    const isUnlocked = (device: Device): boolean =>
      trust.knowsWayIn(device) || this.authentication.offerFor(device) !== undefined;
    this.reporter = new Reporter(devices, connections, isUnlocked);
    this.#served = new ServedFiles({ web, clock, warn });
    this.clients = new DeviceClients(devices, connections, this.#served);
    this.notifications = new NotificationConsumer(this.#bus);
    const { presence, clients } = this;
    this.players = new Players({ devices, presence, connections, clients, clock }, warn);
    this.player = this.players.main;
    this.rooms = new Rooms(this.players, devices, clients);
    this.announcements = new Announcements(this.players, clients);
    this.groups = new Groups(devices);
    this.volume = new VolumeControl(connections);
    const { panels, volume, inspector, pins } = this;
    this.entities = new EntityStore({
      clock,
      devices,
      connections,
      clients,
      panels,
      volume,
      inspector,
      pins,
      profiles: this.profiles,
      knowsWayIn: (device) => trust.knowsWayIn(device),
      tryAnonymously: (device) => this.authentication.tryAnonymously(device),
    });
    this.history = new History(this, warn);
    this.profileEditor = new ProfileEditor(this.profiles, devices, this.entities, inspector);
    this.profiles.changed.on(() => devices.listed.forEach((device) => this.stateChanged.emit(device)));
    this.startedAt = clock.now();
    this.home = new Home(devices);
    this.otherNames = new OtherNames(devices, connections, clock);
    this.config.edited.on((device) => this.otherNames.expire(device));
    trust.changed.on(({ id }) => this.entities.retryHeldBack(id));
    this.scenes = new SceneStore(devices);
    this.sceneSaver = new SceneSaver(this.scenes, devices, this.entities);
    this.sceneRunner = new SceneRunner(this.scenes, devices, this.entities, clock);
    this.authentication.unlocked.on(({ id }) => this.entities.retryLocked(id));
    this.authentication.locked.on(({ id }) => this.entities.reconnect(id));
    router.adaptersChanged.on(() => this.presence.checkAll());
    router.adaptersChanged.on(() => this.#servedWatch?.checkAll());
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

  /** In a queue, or in the playlist of a speaker that fetches them from here. */
  get tracksInUse(): Track[] {
    const queued = this.players.own.flatMap(({ tracks }) => tracks.entries);
    const served = [...this.#served.kept.values()].flatMap(({ all }) => all);
    return [...queued, ...served].map(({ track }) => track);
  }

  searchAgain(): void {
    this.router.searchAgain();
    this.presence.checkAll();
  }

  find(query: string, timeoutMs: number, signal?: AbortSignal): Promise<Device> {
    return this.#search.find(query, { timeoutMs, signal });
  }

  /** Also takes any advertised name, which only the inspector can use. */
  async findInspectable(query: string, timeoutMs: number, signal?: AbortSignal): Promise<Device> {
    if (isWellKnownName(query)) await ignoreFailure(this.bareNames.searchFor(query));
    return this.#search.find(query, { timeoutMs, signal, takesBareNames: true });
  }

  waitUntil(isEnough: (changed?: Device) => boolean, timeoutMs: number): Promise<void> {
    return waitForDevices(this.devices, this.clock, timeoutMs, isEnough);
  }

  describe(device: Device): DeviceSummary {
    const undergoing = this.maintenance.procedureOf(device);
    const summary = summarize(device);
    return {
      ...summary,
      capabilities: [...summary.capabilities, ...this.entities.capabilitiesOf(device)],
      passcode: this.trust.stateOf(device),
      undergoing,
      pins: this.pins.of(device),
    };
  }

  /** Takes an offline device off the list, with its passcode, its keys and its pins. An online one stays listed. */
  async forgetDevice(id: string, { evenIfOnline }: { evenIfOnline?: boolean } = {}): Promise<void> {
    const device = this.devices.get(id);
    if (device.online && evenIfOnline) {
      await this.authentication.forgetPasscode(id);
    } else {
      // One that was only out of reach may come back without announcing.
      if (!device.online) this.presence.watchForReturn(device);
      this.devices.forget(device);
      await this.known.forget(device);
      await this.scenes.forget(device);
    }
    const isTwin = (each: Device): boolean => each !== device && storedIdOf(each) === storedIdOf(device);
    if (!this.devices.listed.some(isTwin)) {
      await this.trust.forgetDevice(device);
      await this.pins.forget(device);
    }
    await this.home.forget(device);
    await this.otherNames.forget(device);
    await this.history.clear(id);
  }

  /** The IP address at which a device answers. */
  addressOf(id: string): Promise<string | undefined> {
    return this.#connections.use(id, ({ session }) => session.hostAddress());
  }

  async notificationIcon(key: string): Promise<Image | undefined> {
    const notification = this.notifications.get(key);
    return notification && notificationIcon(notification, this.devices, this.#connections);
  }

  /** Brings the files that are written with a delay up to date. */
  async save(): Promise<void> {
    await Promise.all([this.known.save(), this.#storedQueues?.save()]);
  }

  async close(): Promise<void> {
    await this.wizard.cancel();
    await this.doctor.close();
    await this.#storedQueues?.close();
    await withinTime(this.clock, GOODBYE_MS, this.players.close());
    this.#servedWatch?.close();
    await this.#served.close();
    this.entities.close();
    this.maintenance.close();
    this.#named.close();
    this.bareNames.close();
    this.matcher.close();
    this.presence.close();
    await this.otherNames.close();
    await this.history.close();
    await this.known.close();
    this.devices.close();
    await this.routing.close();
  }

  async #resumeMusic(dataDir: string | undefined, warn: Warn): Promise<void> {
    this.players.ofSpeakers.start();
    if (dataDir === undefined) return;
    const stored = new StoredQueues(this.players, this.devices, this.clock, queueFilesIn(dataDir, warn));
    await stored.restore();
    this.#storedQueues = stored;
  }

  async #serveAgain(dataDir: string): Promise<void> {
    await this.#served.keepIn(dataDir);
    this.#servedWatch = new ServedFilesWatch(this.#served, this.devices, this.clients, this.clock);
  }
}

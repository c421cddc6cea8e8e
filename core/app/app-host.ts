import { fileOf } from "../audio/track.ts";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
import { ignoreFailure, type Warn } from "../base/log.ts";
import { Controller, type ControllerOptions } from "../controller/controller.ts";
import { MusicLibrary } from "../controller/music/music-library.ts";
import { LOOPBACK } from "../net/adapter-watcher.ts";
import { SILENT } from "../router/settings.ts";
import { PeerNames } from "../traffic/peer-names.ts";
import { Recorder } from "../traffic/recorder.ts";
import { arrangeDemo } from "./demo-rooms.ts";
import type { DataFolder } from "./backup/data-folder.ts";
import { finishRestore } from "./backup/finish-restore.ts";
import type { BridgeStarters } from "./bridges/bridge.ts";
import { Bridges } from "./bridges/bridges.ts";
import { folderIdOf } from "./folder-id.ts";
import { NetworkChoice } from "./network-choice.ts";
import { Notices } from "./notices.ts";
import { NotificationSender } from "./notification-sender.ts";
import { OpenPanels } from "./open-panels.ts";
import { OwnSpeaker } from "./own-speaker.ts";
import { Previews } from "./previews.ts";
import { Uploads } from "./uploads.ts";
import { wifiFor } from "./wifi-choice.ts";
import { WizardQuestions } from "./wizard-questions.ts";

export interface HostOptions extends Omit<ControllerOptions, "warn" | "tap"> {
  /** Adds the simulated house, keeps all traffic on this computer, and stores nothing. */
  demo?: boolean;
  /**
   * The app and `serve` follow the stored choice of adapters, and listen for everything from the start. A controller
   * for one command or program sends only what its requests need.
   */
  isApp?: boolean;
  recordsTraffic?: boolean;
  /** Gets each warning, which is also a notice. */
  onWarning?: Warn;
  /** Without it, the bridges can be set up but do not run. */
  connectBridges?: (host: AppHost) => BridgeStarters;
  /** Closes this host, does the work, and starts another host whether or not the work has failed. */
  restart?: (whileStopped: () => Promise<void>) => Promise<void>;
}

export interface HostDescription {
  /** The app or `serve`, and so shared with other clients. */
  readonly isApp: boolean;
  readonly isDemo: boolean;
  /** Empty means every one. */
  readonly interfaces: readonly string[];
}

/** What all clients share: the controller, the music library, the notices, and the devices that run beside it. */
export class AppHost {
  readonly closing = new Emitter();
  readonly bridges: Bridges;
  readonly notificationSender: NotificationSender;
  readonly ownSpeaker: OwnSpeaker;
  readonly previews: Previews;
  readonly peerNames: PeerNames;
  readonly openPanels: OpenPanels;
  readonly uploads: Uploads;
  readonly wizardQuestions = new WizardQuestions();
  #listening: Promise<void> | undefined;

  static async start(given: HostOptions): Promise<AppHost> {
    const options = given.demo ? { ...given, interfaces: [LOOPBACK], dataDir: undefined } : given;
    const { demo, isApp, recordsTraffic, onWarning } = options;
    const notices = new Notices();
    // From the start, so that a bug report has the history.
    const recorder = new Recorder(options.clock);
    const warn = recorder.noting((message) => {
      notices.raise("warning", message);
      onWarning?.(message);
    });
    const { dataDir, keychain } = options;
    if (dataDir !== undefined) await finishRestore({ dataDir, keychain, warn });
    const demoWifi = demo ? await startDemoWifi() : undefined;
    const controller = await Controller.start({
      wifi: demoWifi ? async () => demoWifi : wifiFor(options.interfaces),
      remembersDevices: true,
      resumesMusic: isApp,
      keepsHistory: isApp,
      searchesAllNames: isApp ?? false,
      // The app sends nothing before the stored choice of adapters is known.
      ...(isApp && { settings: SILENT }),
      ...options,
      warn,
      tap: recordsTraffic ? recorder : undefined,
    });
    const choiceDir = isApp ? options.dataDir : undefined;
    const network = new NetworkChoice(controller.router, { ...options, dataDir: choiceDir, warn });
    try {
      if (isApp) await network.start();
    } catch (error) {
      await controller.close();
      throw error;
    }
    const demoMusic = demo ? await prepareDemoMusic() : undefined;
    const house = demoWifi && demoMusic ? [demoWifi, demoMusic, ...(await startDemoHouse(controller))] : [];
    const music = new MusicLibrary({
      dataDir: options.dataDir,
      clock: controller.clock,
      warn,
      followsChanges: isApp ?? false,
      firstFolder: demoMusic && (() => demoMusic.folder()),
    });
    const host = new AppHost(controller, music, notices, network, recorder, house, { ...options, warn });
    if (isApp) await host.listenForNotifications();
    if (options.connectBridges) await host.bridges.start(options.connectBridges(host));
    return host;
  }

  private constructor(
    readonly controller: Controller,
    readonly music: MusicLibrary,
    readonly notices: Notices,
    readonly network: NetworkChoice,
    readonly recorder: Recorder,
    private readonly house: readonly { close(): Promise<void> }[],
    private readonly options: HostOptions & { warn: Warn },
  ) {
    const ownSpeaker = new OwnSpeaker(network.interfaces, options.warn);
    this.ownSpeaker = ownSpeaker;
    this.openPanels = new OpenPanels(controller.panels);
    // Only the app and `serve` know which copies the queues need.
    this.uploads = new Uploads(options.isApp ? options.dataDir : undefined);
    this.previews = new Previews(controller);
    this.bridges = new Bridges({ ...options, clock: controller.clock, network });
    this.notificationSender = new NotificationSender(controller.router);
    this.peerNames = new PeerNames(controller);
    network.changed.on(() => ownSpeaker.useInterfaces(network.interfaces));
    controller.players.problemEnded.on((message) => notices.withdraw(message));
  }

  get description(): HostDescription {
    const { isApp = false, demo = false } = this.options;
    return { isApp, isDemo: demo, interfaces: this.network.interfaces };
  }

  async identify(): Promise<string | undefined> {
    const { dataDir } = this.options;
    return dataDir === undefined ? undefined : folderIdOf(dataDir);
  }

  /** Fails where nothing is stored. */
  get dataFolder(): DataFolder {
    const { dataDir, keychain, warn } = this.options;
    if (dataDir !== undefined) return { dataDir, keychain, warn };
    throw new JoyneryError("unsupported", "The demo house stores nothing. Leave it to back up or restore.");
  }

  /** For work on the stored files that a running controller would undo. */
  async restart(whileStopped: () => Promise<void>): Promise<void> {
    const { restart } = this.options;
    if (!restart) throw new JoyneryError("unsupported", "This controller cannot start anew.");
    await restart(whileStopped);
  }

  /** A command that does not ask for notifications does not fetch them. */
  listenForNotifications(): Promise<void> {
    this.#listening ??= this.controller.notifications.start();
    return this.#listening;
  }

  async close(): Promise<void> {
    // They say goodbye while they still have the API.
    await this.bridges.close();
    this.closing.emit();
    await ignoreFailure(this.uploads.close(() => this.#pathsInUse()));
    await Promise.all([this.controller.close(), this.music.close()]);
    await Promise.all([this.previews, this.ownSpeaker, ...this.house].map((each) => each.close()));
  }

  async #pathsInUse(): Promise<Set<string>> {
    const queued = this.controller.tracksInUse.flatMap((track) => fileOf(track) ?? []);
    const playlists = await this.music.playlists.all();
    const saved = playlists.flatMap(({ entries }) => entries.map(({ description }) => description.file));
    return new Set([...queued, ...saved].map(({ path }) => path));
  }
}

// The simulator is loaded only for the demo, as every command that works alone would wait for it.
async function startDemoWifi() {
  const { SimulatedWifi } = await import("../simulator/simulated-wifi.ts");
  return new SimulatedWifi({ interfaces: [LOOPBACK] });
}

async function prepareDemoMusic() {
  const { DemoMusic } = await import("../simulator/music.ts");
  return new DemoMusic();
}

async function startDemoHouse(controller: Controller) {
  const { simulateHouse } = await import("../simulator/house.ts");
  await arrangeDemo(controller);
  const { addDemoScenes } = await import("../simulator/scenes.ts");
  const house = await simulateHouse({ interfaces: [LOOPBACK] });
  await addDemoScenes(controller.scenes, house);
  return house;
}

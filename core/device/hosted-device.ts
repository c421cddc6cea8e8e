import type { AudioOutput } from "../audio/pcm.ts";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError, messageOf } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import { Bus } from "../bus/bus.ts";
import type { Session } from "../bus/session.ts";
import { parseBusAddress } from "../net/bus-address.ts";
import type { Timer } from "../net/clock.ts";
import type { AttachmentPoint } from "../router/attachment.ts";
import { ExternalRouter } from "../router/external-router.ts";
import { Router, type RouterOptions } from "../router/router.ts";
import type { Awaitable } from "../rpc/interface.ts";
import type { Passcode } from "../security/mechanisms.ts";
import type { CredentialRequest, SecurityOptions } from "../security/options.ts";
import { fieldText } from "../services/about/announcements.ts";
import { serveAbout, serveIcon, type IconSource } from "../services/about/device.ts";
import type { FieldDefinitions, FieldStore } from "../services/about/field-store.ts";
import { serveConfig } from "../services/config/device.ts";
import { FACTORY_PASSCODE } from "../services/config/interface.ts";
import { servePanels } from "../services/control-panel/device.ts";
import type { Unit } from "../services/control-panel/panel.ts";
import { sourceOf } from "../services/notification/notification.ts";
import { NotificationProducer } from "../services/notification/producer.ts";
import { serveOnboarding } from "../services/onboarding/device.ts";
import { setupNetworkName, type Radio } from "../services/onboarding/radio.ts";
import { WifiSetup } from "../services/onboarding/wifi-setup.ts";
import { SinkDevice } from "../services/stream/sink-device.ts";
import { DeviceMemory, type DeviceStorage } from "./device-memory.ts";

const ABOUT_PORT = 900;
const BOOT_MS = 1_500;

type OwnOrExternal = AttachmentPoint & { close(): Promise<void> };

/** What a device is made of. It has each service for which it has the hardware. */
export interface DeviceSpec {
  fields: FieldDefinitions;
  icon?: IconSource;
  /** The session port, if its kind has a fixed one. */
  port?: number;
  /** All who join that port share one session. */
  multipoint?: boolean;
  /** False for a device that answers About, but never announces itself. */
  announces?: boolean;
  /** Without it the device has no Config service. */
  security?: SecurityOptions;
  radio?: Radio;
  output?: AudioOutput;
  units?: readonly Unit[];
  /** Makes it a notification producer. */
  notifies?: boolean;
  /** The factory passcode. The default is `000000`. */
  passcode?: string;
  /** Who can log on under SRP_LOGON, with the passcode as their password. */
  user?: string;
  accept?(joiner: string): Promise<boolean>;
  onJoined?(session: Session): void;
  /** Exports further objects before the first announcement. */
  extend?(bus: Bus): void;
  /** Starts the device's own doings at each boot. They must end when its bus closes. */
  run?(device: HostedDevice): Awaitable<void>;
  /** Frees its hardware when it is closed. */
  dispose?(): Promise<void>;
}

export interface HostingOptions extends RouterOptions {
  /** The address of a router to attach to, instead of having one. */
  router?: string;
  /** What lasts beyond the process. Without it the device starts from its factory state. */
  storage?: DeviceStorage;
  /** Hears of the device's own problems, without the router's. */
  onProblem?: Warn;
}

/** A device, by default with a router of its own, as real ones have: controllers reach it only over the network. */
export class HostedDevice {
  readonly wasReset = new Emitter();
  /** These outlast a restart, as they would in flash memory. */
  readonly memory: DeviceMemory;
  readonly #wifi: WifiSetup | undefined;

  /** A restart replaces these, and with the bus the device's bus name. */
  bus: Bus;
  sink: SinkDevice | undefined;
  #notifications: NotificationProducer | undefined;
  #reboot: Timer | undefined;
  #isClosed = false;

  static async start(spec: DeviceSpec, options: HostingOptions): Promise<HostedDevice> {
    // A thin client that attached here would vanish with the simulation.
    const router: OwnOrExternal =
      options.router === undefined
        ? await Router.start({ maxThinClients: 0, ...options })
        : new ExternalRouter(parseBusAddress(options.router), options);
    let device: HostedDevice | undefined;
    try {
      await router.reserve?.();
      device = new HostedDevice(router, spec, options);
      await device.#wifi?.start();
      await device.#serve();
      return device;
    } catch (error) {
      await (device ?? router).close();
      throw error;
    }
  }

  private constructor(
    private readonly attachedTo: OwnOrExternal,
    private readonly spec: DeviceSpec,
    private readonly options: HostingOptions,
  ) {
    const { onProblem: warn = () => {}, storage } = options;
    const { radio } = spec;
    const memory = new DeviceMemory(spec.fields, spec.passcode ?? FACTORY_PASSCODE, warn, storage);
    const setupName = (): string => setupNetworkName(memory.fields.announced());
    this.memory = memory;
    this.#wifi = radio && new WifiSetup(radio, { clock: attachedTo.clock, memory, setupName, warn });
    this.bus = this.#attach();
  }

  get router(): Router {
    if (this.attachedTo instanceof Router) return this.attachedTo;
    throw new JoyneryError("unsupported", `${this.name} has no router of its own.`);
  }

  get fields(): FieldStore {
    return this.memory.fields;
  }

  get name(): string {
    return fieldText(this.fields.announced(), "DeviceName");
  }

  get notifications(): NotificationProducer {
    if (!this.#notifications) throw new JoyneryError("unsupported", `${this.name} sends no notifications.`);
    return this.#notifications;
  }

  /** Clears the settings, the passcode, the keys and the Wi-Fi network. */
  async factoryReset(): Promise<void> {
    await this.memory.reset();
    this.#wifi?.leave();
    await this.bus.security.forgetAll();
    this.wasReset.emit();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#reboot?.cancel();
    this.#wifi?.close();
    await this.sink?.release();
    await this.attachedTo.close();
    await this.memory.close();
    await this.spec.dispose?.();
  }

  #attach(): Bus {
    const { security = { mechanisms: [] } } = this.spec;
    const passcode = (request: CredentialRequest) => this.#passcodeFor(request);
    const keyStore = security.keyStore ?? this.memory.keys;
    const bus = new Bus(this.attachedTo, { security: { ...security, keyStore, passcode } });
    // Another process's router may only be restarting.
    if (this.attachedTo instanceof ExternalRouter) bus.closed.on(() => this.#bootSoon());
    return bus;
  }

  #passcodeFor(request: CredentialRequest): Awaitable<Passcode | undefined> {
    const { security, user, passcode = FACTORY_PASSCODE } = this.spec;
    const isOwner = request.user === undefined || request.user === user;
    if (isOwner && this.memory.passcode) return this.memory.passcode;
    if (security?.passcode) return security.passcode(request);
    return isOwner ? passcode : undefined;
  }

  async #serve(): Promise<void> {
    const { bus, fields, memory } = this;
    const { icon, security, output, units, notifies, accept, extend, run } = this.spec;
    const { port = ABOUT_PORT, multipoint, announces } = this.spec;
    const onJoined = (session: Session): void => {
      this.sink?.addSession(session);
      this.spec.onJoined?.(session);
    };
    await bus.bindSessionPort(port, { multipoint, accept, onJoined });
    if (icon) serveIcon(bus, icon);
    if (output) this.sink = await SinkDevice.serve(bus, output);
    if (this.#wifi) serveOnboarding(bus, this.#wifi);
    if (security) {
      serveConfig(bus, fields, {
        changeFields: (change) => memory.changeFields(change),
        setPasscode: (passcode) => memory.setPasscode(passcode),
        restart: () => this.#restart(),
        factoryReset: () => this.factoryReset(),
      });
    }
    if (units) await servePanels(bus, units);
    if (notifies) {
      this.#notifications = await NotificationProducer.serve(bus, () => sourceOf(fields.announced()));
    }
    extend?.(bus);
    await run?.(this);
    serveAbout(bus, fields, port, { announces });
  }

  #restart(): void {
    this.bus.close();
    this.#bootSoon();
  }

  #bootSoon(): void {
    this.#reboot?.cancel();
    if (this.#isClosed) return;
    this.#reboot = this.attachedTo.clock.after(BOOT_MS, () => void this.#boot());
  }

  async #boot(): Promise<void> {
    try {
      await this.attachedTo.reserve?.();
      this.bus = this.#attach();
    } catch {
      this.#bootSoon();
      return;
    }
    try {
      await this.#serve();
    } catch (error) {
      if (!this.#isClosed) this.options.onProblem?.(`${this.name} could not restart. ${messageOf(error)}`);
    }
  }
}

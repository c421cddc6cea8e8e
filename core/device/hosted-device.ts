import type { AudioOutput } from "../audio/pcm.ts";
import { JoyneryError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { Bus } from "../bus/bus.ts";
import type { Session } from "../bus/session.ts";
import type { Timer } from "../net/clock.ts";
import { Router, type RouterOptions } from "../router/router.ts";
import type { Awaitable } from "../rpc/interface.ts";
import { MemoryKeyStore } from "../security/key-store.ts";
import type { Passcode } from "../security/mechanisms.ts";
import type { SecurityOptions } from "../security/options.ts";
import { fieldText } from "../services/about/announcements.ts";
import { serveAbout, serveIcon, type IconSource } from "../services/about/device.ts";
import { FieldStore, type FieldDefinitions } from "../services/about/field-store.ts";
import { serveConfig } from "../services/config/device.ts";
import { FACTORY_PASSCODE } from "../services/config/interface.ts";
import { servePanels } from "../services/control-panel/device.ts";
import type { Unit } from "../services/control-panel/panel.ts";
import { sourceOf } from "../services/notification/notification.ts";
import { NotificationProducer } from "../services/notification/producer.ts";
import { serveOnboarding, type Radio } from "../services/onboarding/device.ts";
import { SinkDevice } from "../services/stream/sink-device.ts";

const ABOUT_PORT = 900;
const BOOT_MS = 1_500;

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
  security?: Omit<SecurityOptions, "passcode" | "user" | "keyStore">;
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

/** A device with a router of its own, as real ones have: controllers reach it only over the network. */
export class HostedDevice {
  /** These outlast a restart, as they would in flash memory. */
  readonly fields: FieldStore;
  readonly #keyStore = new MemoryKeyStore();
  #passcode: Passcode;

  /** A restart replaces these, and with the bus the device's bus name. */
  bus: Bus;
  sink: SinkDevice | undefined;
  #notifications: NotificationProducer | undefined;
  #reboot: Timer | undefined;

  static async start(spec: DeviceSpec, options: RouterOptions): Promise<HostedDevice> {
    // A thin client that attached here would vanish with the simulation.
    const device = new HostedDevice(await Router.start({ maxThinClients: 0, ...options }), spec);
    try {
      await device.#serve();
    } catch (error) {
      await device.close();
      throw error;
    }
    return device;
  }

  private constructor(
    readonly router: Router,
    private readonly spec: DeviceSpec,
  ) {
    this.fields = new FieldStore(spec.fields);
    this.#passcode = spec.passcode ?? FACTORY_PASSCODE;
    this.bus = this.#attach();
  }

  get name(): string {
    return fieldText(this.fields.announced(), "DeviceName");
  }

  get notifications(): NotificationProducer {
    if (!this.#notifications) throw new JoyneryError("unsupported", `${this.name} sends no notifications.`);
    return this.#notifications;
  }

  async close(): Promise<void> {
    this.#reboot?.cancel();
    await this.sink?.release();
    await this.router.close();
    await this.spec.dispose?.();
  }

  #attach(): Bus {
    const { security = { mechanisms: [] } } = this.spec;
    const passcode = ({ user }: { user?: string }) =>
      user === undefined || user === this.spec.user ? this.#passcode : undefined;
    return new Bus(this.router, { security: { ...security, keyStore: this.#keyStore, passcode } });
  }

  async #serve(): Promise<void> {
    const { bus, fields } = this;
    const { icon, security, radio, output, units, notifies, accept, extend, run } = this.spec;
    const { port = ABOUT_PORT, multipoint, announces } = this.spec;
    const onJoined = (session: Session): void => {
      this.sink?.addSession(session);
      this.spec.onJoined?.(session);
    };
    await bus.bindSessionPort(port, { multipoint, accept, onJoined });
    if (icon) serveIcon(bus, icon);
    if (output) this.sink = await SinkDevice.serve(bus, output);
    const onboarding = radio && serveOnboarding(bus, radio);
    if (security) {
      serveConfig(bus, fields, {
        setPasscode: (passcode) => {
          this.#passcode = passcode;
        },
        restart: () => this.#restart(),
        factoryReset: () => {
          this.#passcode = this.spec.passcode ?? FACTORY_PASSCODE;
          onboarding?.offboard();
        },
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
    this.#reboot = this.router.clock.after(BOOT_MS, () => {
      this.bus = this.#attach();
      void ignoreFailure(this.#serve());
    });
  }
}

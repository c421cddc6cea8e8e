import type { AudioOutput } from "../audio/pcm.ts";
import { Bus } from "../bus/bus.ts";
import { Router, type RouterOptions } from "../router/router.ts";
import type { Passcode, SecurityOptions } from "../security/mechanisms.ts";
import { serveAbout, serveIcon, type IconSource } from "../services/about/device.ts";
import { FieldStore, type FieldDefinitions } from "../services/about/field-store.ts";
import { serveConfig } from "../services/config/device.ts";
import { FACTORY_PASSCODE } from "../services/config/interface.ts";
import { serveOnboarding, type Radio } from "../services/onboarding/device.ts";
import { SinkDevice } from "../services/stream/sink-device.ts";

const ABOUT_PORT = 900;

/** What a device is made of. It has each service for which it has the hardware. */
export interface Blueprint {
  fields: FieldDefinitions;
  icon?: IconSource;
  /** Without it the device has no Config service. */
  security?: Pick<SecurityOptions, "mechanisms" | "authVersion">;
  radio?: Radio;
  output?: AudioOutput;
  accept?(joiner: string): Promise<boolean>;
  /** Exports further objects before the first announcement. */
  extend?(bus: Bus): void;
}

/** A device with a router of its own, as real ones have: controllers reach it only over the network. */
export class VirtualDevice {
  readonly bus: Bus;
  readonly fields: FieldStore;
  sink: SinkDevice | undefined;
  restarts = 0;
  #passcode: Passcode = FACTORY_PASSCODE;

  static async start(blueprint: Blueprint, options: RouterOptions): Promise<VirtualDevice> {
    // A thin client that attached here would vanish with the simulation.
    const device = new VirtualDevice(await Router.start({ maxThinClients: 0, ...options }), blueprint);
    await device.#serve(blueprint);
    return device;
  }

  private constructor(
    readonly router: Router,
    { fields, security = { mechanisms: [] } }: Blueprint,
  ) {
    this.bus = new Bus(router, { security: { ...security, passcode: () => this.#passcode } });
    this.fields = new FieldStore(fields);
  }

  get name(): string {
    return this.fields.about("").get("DeviceName")?.as("s") ?? "";
  }

  async close(): Promise<void> {
    await this.sink?.release();
    await this.router.close();
  }

  async #serve({ icon, security, radio, output, accept, extend }: Blueprint): Promise<void> {
    const { bus, fields } = this;
    await bus.bindSessionPort(ABOUT_PORT, { accept, onJoined: (session) => this.sink?.addSession(session) });
    if (icon) serveIcon(bus, icon);
    if (output) this.sink = await SinkDevice.serve(bus, output);
    const onboarding = radio && serveOnboarding(bus, radio);
    if (security) {
      serveConfig(bus, fields, {
        setPasscode: (passcode) => (this.#passcode = passcode),
        // Sessions stay up, as they do with the reference service, whose client goes on using them.
        restart: () => {
          this.restarts++;
          void this.sink?.release();
          about.announce();
        },
        factoryReset: () => {
          this.#passcode = FACTORY_PASSCODE;
          onboarding?.offboard();
        },
      });
    }
    extend?.(bus);
    const about = serveAbout(bus, fields, ABOUT_PORT);
  }
}

import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, unlessRefused } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { Proxy } from "../../bus/proxy.ts";
import { sleep, type Timer } from "../../net/clock.ts";
import type { Interface } from "../../rpc/interface.ts";
import { pathOf } from "../about/announcements.ts";
import { PacedWriter, type WriteOptions } from "../control-panel/paced-writer.ts";
import type { DeviceType, DeviceClient, DeviceClientContext } from "../device-type.ts";
import { lampCommand, type LampCommand } from "./commands.ts";
import { factsOf, featuresOf, type Details, type Fact, type Features } from "./details.ts";
import { LAMP_PATH, LampDetails, LampParameters, LampService, LampState, Response } from "./interfaces.ts";
import { clampTo, encodeLight, lightOf, SCALES, type Light } from "./light.ts";
import { obstacleTo, refusal } from "./refusals.ts";

/** A lamp with effects glides from one step of a drag to the next. */
const GLIDE_MS = 150;
/** A lamp may report its old state until a transition is over, so it is not read for this long after a change. */
const SETTLE_MS = 500;
/** No signal tells of faults or of the power that it draws. */
const POLL_MS = 10_000;
const BUSY_RETRIES = 3;
const BUSY_PAUSE_MS = 200;
const MAX_FAULTS = 32;
const NOW = 0n;

export interface LampView {
  readonly features: Features;
  readonly facts: readonly Fact[];
  readonly light: Light;
  /** A fade that was started here and is not over. */
  readonly fade?: { readonly to: Partial<Light>; readonly ms: number };
  readonly watts?: number;
  readonly lumens?: number;
  /** The maker's own codes. */
  readonly faults: readonly number[];
}

export const LAMP: DeviceType<LampView, LampCommand> = {
  recognizes: (announcement) => pathOf(announcement, LampState.name) !== undefined,
  // A lamp signals its changes only once a joiner has asked for a multipoint session.
  session: { multipoint: true },
  command: lampCommand,
  open: (context) => LampClient.open(context),
};

function proxyOf<I extends Interface>(
  { session, announcement }: DeviceClientContext,
  declaration: I,
): Proxy<I> {
  return session.proxy(pathOf(announcement, declaration.name) ?? LAMP_PATH, declaration);
}

class LampClient implements DeviceClient<LampView, LampCommand> {
  readonly changed = new Emitter();
  view: LampView;
  readonly #state: Proxy<typeof LampState>;
  readonly #service: Proxy<typeof LampService>;
  readonly #writer: PacedWriter<void>;
  readonly #reader: PacedWriter<void>;
  /** Changes that wait for their turn. They go as one, so that one slider never displaces another's value. */
  #unsent: Partial<Light> = {};
  #settledAt = -Infinity;
  #nextRead: Timer | undefined;
  #fadeEnd: Timer | undefined;

  static async open(context: DeviceClientContext): Promise<LampClient> {
    const lamp = new LampClient(context, (await unlessRefused(proxyOf(context, LampDetails).getAll())) ?? {});
    try {
      await lamp.#readAll();
    } catch (error) {
      lamp.close();
      throw error;
    }
    return lamp;
  }

  private constructor(
    private readonly context: DeviceClientContext,
    details: Details,
  ) {
    this.view = { features: featuresOf(details), facts: factsOf(details), light: lightOf({}), faults: [] };
    this.#state = proxyOf(context, LampState);
    this.#service = proxyOf(context, LampService);
    this.#writer = new PacedWriter(context.clock, () => this.#sendUnsent());
    this.#reader = new PacedWriter(context.clock, () => this.#readLight());
    this.#state.on("LampStateChanged", () => {
      void ignoreFailure(this.#reader.write());
      this.#readAllIn(SETTLE_MS);
    });
  }

  async run(command: LampCommand, options?: WriteOptions): Promise<void> {
    if (command.kind === "clear-fault") return this.#clearFault(command.fault);
    const { features } = this.view;
    const lacksEffects = command.kind !== "change" && !features.hasEffects;
    const obstacle = lacksEffects ? `cannot ${command.kind}` : obstacleTo(command.to, features);
    if (obstacle) throw new JoyneryError("unsupported", `${this.context.name()} ${obstacle}.`);
    if (command.kind === "change") {
      this.#unsent = { ...this.#unsent, ...command.to };
      return this.#writer.write(undefined, options);
    }
    await this.#writer.drained;
    return command.kind === "fade" ? this.#fade(command.to, command.ms) : this.#pulse(command);
  }

  async readBack(): Promise<void> {
    const { clock } = this.context;
    let settledAt: number;
    // A change meanwhile makes the answer useless.
    do {
      await this.#writer.drained;
      settledAt = this.#settledAt;
      while (clock.now() < settledAt) await sleep(clock, settledAt - clock.now());
      await this.#reader.write(undefined, { paced: false });
    } while (settledAt !== this.#settledAt);
  }

  close(): void {
    this.#nextRead?.cancel();
    this.#fadeEnd?.cancel();
  }

  async #sendUnsent(): Promise<void> {
    const change = this.#unsent;
    this.#unsent = {};
    await this.#transition(change, this.view.features.hasEffects ? GLIDE_MS : 0);
    this.#settledAt = this.context.clock.now() + SETTLE_MS;
    this.#readAllIn(SETTLE_MS + GLIDE_MS);
    this.#show({ light: { ...this.view.light, ...change }, fade: undefined });
  }

  async #fade(to: Partial<Light>, ms: number): Promise<void> {
    await this.#transition(to, ms);
    this.#show({ fade: { to, ms } });
    this.#fadeEnd = this.context.clock.after(ms + SETTLE_MS, () => {
      this.#show({ fade: undefined });
      this.#readAllIn(0);
    });
  }

  async #transition(to: Partial<Light>, fadeMs: number): Promise<void> {
    const args = { startAt: NOW, state: encodeLight(to), fadeMs };
    await this.#ask(() => this.#state.methods.TransitionLampState(args));
    this.#fadeEnd?.cancel();
  }

  #pulse({ to, periodMs, count }: Extract<LampCommand, { kind: "pulse" }>): Promise<void> {
    const states = { from: encodeLight({}), to: encodeLight(to) };
    const args = { ...states, periodMs, pulseMs: Math.floor(periodMs / 2), count, startAt: NOW };
    return this.#ask(() => this.#state.methods.ApplyPulseEffect(args));
  }

  async #clearFault(fault: number): Promise<void> {
    await this.#ask(() => this.#service.methods.ClearLampFault({ fault }));
    await this.#readAll();
    if (this.view.faults.includes(fault)) {
      const message = `${this.context.name()} still reports fault ${fault}. Its cause may not have gone.`;
      throw new JoyneryError("remote-error", message);
    }
  }

  async #ask(call: () => Promise<{ code: number }>, retries = BUSY_RETRIES): Promise<void> {
    const { code } = await call();
    if (code === Response.ok) return;
    if (code !== Response.busy || retries === 0) throw refusal(this.context.name(), code);
    await sleep(this.context.clock, BUSY_PAUSE_MS);
    return this.#ask(call, retries - 1);
  }

  async #readLight(): Promise<void> {
    const settledAt = this.#settledAt;
    if (this.context.clock.now() < settledAt) return;
    const light = lightOf(await this.#state.getAll());
    if (settledAt !== this.#settledAt) return;
    // A lamp gives the nearest white that it has, whatever number it holds.
    const kelvin = clampTo(light.kelvin, this.view.features.whites ?? SCALES.kelvin);
    this.#show({ light: { ...light, kelvin } });
  }

  /** Reads all that can change, one call at a time. */
  async #readAll(): Promise<void> {
    this.#readAllIn(POLL_MS);
    await this.#reader.write();
    const now = await unlessRefused(proxyOf(this.context, LampParameters).getAll());
    const faults = (await unlessRefused(this.#service.get("LampFaults"))) ?? [];
    this.#show({
      watts: now?.Energy_Usage_Milliwatts && now.Energy_Usage_Milliwatts / 1_000,
      lumens: now?.Brightness_Lumens,
      faults: [...new Set(faults)].slice(0, MAX_FAULTS),
    });
  }

  #readAllIn(ms: number): void {
    this.#nextRead?.cancel();
    if (!this.context.session.isOpen) return;
    this.#nextRead = this.context.clock.after(ms, () => {
      this.#readAll().catch((error: unknown) => this.context.noteFailure(error));
    });
  }

  #show(change: Partial<LampView>): void {
    this.view = { ...this.view, ...change };
    this.changed.emit();
  }
}

import { Emitter } from "../../base/emitter.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import { featuresOf, type Details } from "../../services/lamp/details.ts";
import { Response } from "../../services/lamp/interfaces.ts";
import { FULL_SCALE, lightOf, toRaw, type RawLight } from "../../services/lamp/light.ts";

const STANDBY_MILLIWATTS = 300;

/** A simulated lamp's hardware. Its methods give response codes. */
export class SimulatedLamp {
  readonly changed = new Emitter();
  readonly faults = new Set<number>();
  /** As the framework asks of makers, a transition shows here only when it is over. */
  state: RawLight = {
    OnOff: true,
    Brightness: toRaw("brightness", 80),
    Hue: toRaw("hue", 210),
    Saturation: 0,
    ColorTemp: toRaw("kelvin", 2_700),
  };
  #target: Partial<RawLight> = {};
  #transition: Timer | undefined;
  #pulse: { to: Partial<RawLight>; at: number; periodMs: number; pulseMs: number; count: number } | undefined;

  constructor(
    private readonly clock: Clock,
    readonly details: Required<Details>,
  ) {}

  get lumens(): number {
    return Math.round(this.details.MaxLumens * this.#output);
  }

  get milliwatts(): number {
    return Math.max(Math.round(this.details.Wattage * 1_000 * this.#output), STANDBY_MILLIWATTS);
  }

  /** What an earlier transition was to change, and this one does not, arrives with this one. */
  transition(to: Partial<RawLight>, fadeMs: number): number {
    const code = this.#check(to);
    if (code !== Response.ok) return code;
    this.halt();
    this.#target = { ...this.#target, ...to };
    const arrive = (): void => {
      this.state = { ...this.state, ...this.#target };
      this.#target = {};
      this.changed.emit();
    };
    if (fadeMs > 0 && this.details.HasEffects) this.#transition = this.clock.after(fadeMs, arrive);
    else arrive();
    return Response.ok;
  }

  pulse(
    from: Partial<RawLight>,
    to: Partial<RawLight>,
    timing: { periodMs: number; pulseMs: number; count: number },
  ): number {
    if (!this.details.HasEffects) return Response.rejected;
    if (timing.pulseMs >= timing.periodMs) return Response.badArguments;
    const code = this.#check(to) || (Object.keys(from).length > 0 ? this.transition(from, 0) : Response.ok);
    if (code === Response.ok) this.#pulse = { ...timing, to, at: this.clock.now() };
    return code;
  }

  halt(): void {
    this.#transition?.cancel();
    this.#pulse = undefined;
  }

  /** The share of its light that it gives at this moment. A pulse shows here, and not in its state. */
  get #output(): number {
    const pulse = this.#pulse;
    const elapsed = this.clock.now() - (pulse?.at ?? 0);
    const isInPulse =
      pulse && elapsed < pulse.count * pulse.periodMs && elapsed % pulse.periodMs < pulse.pulseMs;
    const { OnOff, Brightness } = { ...this.state, ...(isInPulse ? pulse.to : {}) };
    return OnOff ? Brightness / FULL_SCALE : 0;
  }

  #check(to: Partial<RawLight>): number {
    if (Object.keys(to).length === 0) return Response.badArguments;
    const { whites } = featuresOf(this.details);
    if (to.ColorTemp === undefined || !whites) return Response.ok;
    const { kelvin } = lightOf(to);
    return kelvin < whites.min || kelvin > whites.max ? Response.outOfRange : Response.ok;
  }
}

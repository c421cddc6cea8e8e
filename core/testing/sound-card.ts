import { findOutput, soundError, type SoundCard, type SoundSystem } from "../audio/output/sound-system.ts";
import type { Clock } from "../net/clock.ts";

export interface CardTraits {
  /** How much faster than the clock it runs. */
  readonly ppm?: number;
  readonly latencyMs?: number;
  /** Each reading is late by up to this. */
  readonly jitterMs?: number;
  /** It runs at this rate, whatever it is asked for. */
  readonly rate?: number;
}

/** What came out of the first channel while the card was open once. */
export interface CardRecording {
  readonly samples: Float32Array;
  timeOf(frame: number): number;
}

const LONGEST_TAKE_SECONDS = 35;

/** A computer with one output, `card`. It keeps what a listener would have heard, and when. */
export class SimulatedSound implements SoundSystem {
  isPlugged = true;
  isStalled = false;
  openCards = 0;
  readonly takes: CardRecording[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly traits: CardTraits = {},
  ) {}

  async list() {
    return this.isPlugged ? [{ name: "card", description: "Card", isDefault: true }] : [];
  }

  async open(name: string | undefined, format: { rate: number; channels: number }): Promise<SoundCard> {
    findOutput(await this.list(), name);
    const { ppm = 0, latencyMs = 30, jitterMs = 0, rate = format.rate } = this.traits;
    const openedAt = this.clock.now();
    const framesPerMs = (rate / 1000) * (1 + ppm / 1e6);
    const taken = (): number => Math.ceil((this.clock.now() - openedAt) * framesPerMs);
    const timeOf = (frame: number): number => openedAt + latencyMs + frame / framesPerMs;
    const samples = new Float32Array(LONGEST_TAKE_SECONDS * rate);
    this.takes.push({ samples, timeOf });
    this.openCards++;
    let readings = 0;
    return {
      rate,
      write: (frame, written) => {
        const end = frame + written.length / format.channels;
        for (let at = Math.max(frame, taken()); at < end; at++) {
          samples[at] = written[(at - frame) * format.channels] ?? 0;
        }
      },
      read: () => {
        if (!this.isPlugged) throw soundError("It was unplugged.");
        readings++;
        // Steps of the golden ratio spread evenly, and never repeat.
        const lateMs = ((readings * 0.618_034) % 1) * jitterMs;
        return this.isStalled ? undefined : { frame: taken(), heardAt: timeOf(taken()) + lateMs, latencyMs };
      },
      close: () => {
        samples.fill(0, taken());
        this.openCards--;
      },
    };
  }
}

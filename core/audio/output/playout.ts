import { Emitter } from "../../base/emitter.ts";
import { messageOf } from "../../base/errors.ts";
import type { Warn } from "../../base/log.ts";
import { sleep, type Clock } from "../../net/clock.ts";
import { SAMPLE_BYTES, type AudioOutput, type PcmFormat, type Schedule } from "../pcm.ts";
import { CardWriter, JUMP_MS, type Controls } from "./card-writer.ts";
import { soundError, type SoundCard, type SoundSystem } from "./sound-system.ts";
import { FADE_FRAMES, Timeline } from "./timeline.ts";

const TICK_MS = 100;
/** The tick that is used while a card starts, and until its clock has settled. */
const QUICK_TICK_MS = 5;
const RETRY_MS = 500;
const STALLED_MS = 3_000;
/** Covers a fade, and the passage of a request to this thread. */
const REQUEST_MS = 8;
/** What has been heard is needed again when the clock is set back. */
const KEPT_MS = 1_000;
/** A smaller correction of the clock can wait for the audio that the card already holds. */
const URGENT_OFFSET_MS = 1;

interface Stream {
  readonly format: PcmFormat;
  readonly framesPerMs: number;
  readonly timeline: Timeline;
  card?: SoundCard;
  /** It exists from the card's first reading on. */
  writer?: CardWriter;
  lastReadAt: number;
  isLost: boolean;
  readonly over: AbortController;
  running?: Promise<void>;
}

/** Plays streams on one output. While that is unplugged their time goes on, so they resume in step. */
export class Playout implements AudioOutput, Schedule {
  readonly schedule: Schedule = this;
  readonly delayChanged = new Emitter<number>();
  delayMs = 0;
  readonly #controls: Controls = { offsetMs: 0, gain: 1 };
  #stream: Stream | undefined;

  constructor(
    private readonly system: SoundSystem,
    private readonly name: string | undefined,
    private readonly clock: Clock,
    private readonly warn: Warn,
  ) {}

  /** Resolves once the card runs, so that its delay is known. */
  async open(format: PcmFormat): Promise<void> {
    const stream: Stream = {
      format,
      framesPerMs: format.rate / 1000,
      timeline: new Timeline(format.channels),
      lastReadAt: 0,
      isLost: false,
      over: new AbortController(),
    };
    try {
      await this.#openCard(stream);
      while (!this.#serve(stream)) await sleep(this.clock, QUICK_TICK_MS);
    } catch (error) {
      stream.card?.close();
      this.warn(`Cannot play. ${messageOf(error)}`);
      throw error;
    }
    this.#stream = stream;
    stream.running = this.#run(stream);
  }

  /** Lets the last of the sound out first. */
  async close(): Promise<void> {
    const stream = this.#stream;
    if (!stream) return;
    this.cut(-Infinity);
    const remainingMs = stream.timeline.end / stream.framesPerMs - this.#streamTime();
    if (remainingMs > 0) await sleep(this.clock, remainingMs);
    this.#stream = undefined;
    stream.over.abort();
    await stream.running;
    stream.card?.close();
  }

  setOffset(ms: number): void {
    const change = Math.abs(ms - this.#controls.offsetMs);
    this.#controls.offsetMs = ms;
    if (change > URGENT_OFFSET_MS) this.#rewriteFrom(-Infinity);
  }

  setGain(gain: number): void {
    this.#controls.gain = gain;
    this.#rewriteFrom(-Infinity);
  }

  add(pcm: Uint8Array, startsAt: number): void {
    const stream = this.#stream;
    if (!stream) return;
    const samples = new Int16Array(pcm.length / SAMPLE_BYTES);
    new Uint8Array(samples.buffer).set(pcm);
    stream.timeline.add(samples, Math.round(startsAt * stream.framesPerMs), this.#earliestFrame(stream));
    this.#rewriteFrom(startsAt);
  }

  cut(at: number): void {
    const stream = this.#stream;
    if (!stream) return;
    stream.timeline.cut(
      Math.max(Math.round(at * stream.framesPerMs), this.#earliestFrame(stream) + FADE_FRAMES),
    );
    this.#rewriteFrom(at);
  }

  #streamTime(): number {
    return this.clock.now() + this.#controls.offsetMs;
  }

  #earliestFrame({ writer, framesPerMs }: Stream): number {
    return Math.ceil((this.#streamTime() + (writer?.delayMs ?? 0)) * framesPerMs);
  }

  /** It starts early enough for the fade before that time, and for a card that is not quite in step. */
  #rewriteFrom(streamTime: number): void {
    const stream = this.#stream;
    if (!stream) return;
    try {
      stream.writer?.rewrite(streamTime - this.#controls.offsetMs - 2 * JUMP_MS, this.clock.now());
    } catch (error) {
      this.#lose(stream, error);
    }
    this.#forgetHeard(stream);
  }

  async #run(stream: Stream): Promise<void> {
    const { signal } = stream.over;
    while (!signal.aborted) {
      this.#forgetHeard(stream);
      try {
        if (!stream.card) await this.#openCard(stream);
        if (this.#serve(stream) && stream.isLost) {
          stream.isLost = false;
          this.warn(`${this.#title()} is back.`);
        }
      } catch (error) {
        this.#lose(stream, error);
      }
      const tickMs = stream.writer?.clock.isSettled ? TICK_MS : QUICK_TICK_MS;
      await sleep(this.clock, stream.card ? tickMs : RETRY_MS, signal);
    }
  }

  #forgetHeard({ timeline, framesPerMs }: Stream): void {
    timeline.forget((this.#streamTime() - KEPT_MS) * framesPerMs);
  }

  async #openCard(stream: Stream): Promise<void> {
    stream.card = await this.system.open(this.name, stream.format);
    stream.lastReadAt = this.clock.now();
  }

  /** Feeds and reads the card. Returns whether it runs. */
  #serve(stream: Stream): boolean {
    if (!stream.card) return false;
    // The card is topped up first, because a reading can keep this thread waiting.
    stream.writer?.topUp(this.clock.now());
    const reading = stream.card.read();
    if (!reading) {
      if (this.clock.now() - stream.lastReadAt < STALLED_MS) return false;
      throw soundError("The sound device stands still. Check that no other program holds it.");
    }
    stream.lastReadAt = this.clock.now();
    stream.writer?.clock.add(reading);
    stream.writer ??= new CardWriter(
      stream.card,
      reading,
      stream.timeline,
      stream.framesPerMs,
      this.#controls,
    );
    const delayMs = Math.ceil(stream.writer.delayMs + REQUEST_MS);
    if (delayMs !== this.delayMs) {
      this.delayMs = delayMs;
      this.delayChanged.emit(delayMs);
    }
    return true;
  }

  #lose(stream: Stream, error: unknown): void {
    stream.card?.close();
    stream.card = undefined;
    stream.writer = undefined;
    if (!stream.isLost) {
      this.warn(`${this.#title()} is lost, and silent until it is back. ${messageOf(error)}`);
    }
    stream.isLost = true;
  }

  #title(): string {
    return this.name === undefined ? "The sound output" : `The sound output "${this.name}"`;
  }
}

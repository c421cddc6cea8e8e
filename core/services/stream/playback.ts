import { durationMs, frameBytes, wholeFrames, type PcmSource } from "../../audio/pcm.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { sleep, withinTime, type Clock } from "../../net/clock.ts";
import { RewindableSource } from "./rewindable-source.ts";
import type { SinkClient } from "./sink-client.ts";

/** The size that reference sinks assume when they count their FIFO. */
const PACKET_FRAMES = 16_384;
const MAX_PACKET_BYTES = 65_536;
/** Time for the first packets to arrive. Sinks drop a packet that comes after its time. */
const LEAD_MS = 250;
const MIN_LEAD_MS = 50;
const PROGRESS_MS = 250;

export type Sink = Pick<
  SinkClient,
  "fifoSize" | "wantsMore" | "lost" | "freeBytes" | "send" | "play" | "halt" | "close"
>;

export type PlaybackEnd = "finished" | "stopped";

/** Feeds one source to open sinks on one timeline, as fast as their FIFOs allow. */
export class Playback {
  readonly progressed = new Emitter();
  /** Resolves when the last sample has played or after `stop`. The sinks' streams are closed by then. */
  readonly ended: Promise<PlaybackEnd>;
  readonly #audio: RewindableSource;
  readonly #packetBytes: number;
  #wanted: "playing" | "paused" | "stopped" = "playing";
  #failure: Error | undefined;
  #nudge = new AbortController();
  /** When the audio sent so far will have played. */
  #sentUntil = -Infinity;
  #resumedAtMs = 0;

  constructor(
    private readonly source: PcmSource,
    private readonly sinks: readonly Sink[],
    private readonly clock: Clock,
  ) {
    const { format } = source;
    const smallestFifo = Math.min(...sinks.map(({ fifoSize }) => fifoSize));
    const packetBytes = Math.min(
      PACKET_FRAMES * frameBytes(format),
      MAX_PACKET_BYTES,
      Math.floor(smallestFifo / 4),
    );
    this.#packetBytes = wholeFrames(format, packetBytes);
    if (this.#packetBytes === 0) {
      throw new JoyneryError("unexpected-reply", "The speaker has no room for audio.");
    }
    this.#audio = new RewindableSource(source, this.#packetBytes, smallestFifo);
    for (const sink of sinks) {
      sink.wantsMore.on(() => this.#nudge.abort());
      sink.lost.on((error) => {
        this.#failure ??= error;
        this.#want("stopped");
      });
    }
    this.ended = this.#run().catch((error: unknown) => Promise.reject(this.#failure ?? error));
  }

  get isPaused(): boolean {
    return this.#wanted === "paused";
  }

  get positionMs(): number {
    const queuedMs = Math.max(this.#sentUntil - this.clock.now(), 0);
    return Math.max(durationMs(this.source.format, this.#audio.position) - queuedMs, this.#resumedAtMs);
  }

  pause(): void {
    this.#want("paused");
  }

  resume(): void {
    this.#want("playing");
  }

  stop(): void {
    this.#want("stopped");
  }

  #want(state: "playing" | "paused" | "stopped"): void {
    if (this.#wanted !== "stopped") this.#wanted = state;
    this.#nudge.abort();
  }

  async #run(): Promise<PlaybackEnd> {
    let finished = false;
    while (!finished && this.#wanted !== "stopped") {
      if (this.#wanted === "paused") await this.#rest(Infinity);
      else finished = await this.#playUntilInterrupted();
    }
    if (this.#failure) throw this.#failure;
    await this.#eachSink((sink) => sink.close());
    return finished ? "finished" : "stopped";
  }

  /** Resolves to true if it reached the end. Otherwise it leaves the sinks silent and empty. */
  async #playUntilInterrupted(): Promise<boolean> {
    await this.#eachSink((sink) => sink.play());
    while (this.#wanted === "playing") {
      await this.#fill();
      this.progressed.emit();
      const remainingMs = this.#audio.isAtEnd ? this.#sentUntil - this.clock.now() : Infinity;
      if (remainingMs <= 0) return true;
      await this.#rest(Math.min(remainingMs, PROGRESS_MS));
    }
    if (this.#failure) throw this.#failure;
    const unplayed = Math.max(...(await this.#eachSink((sink) => sink.halt())));
    this.#audio.rewind(wholeFrames(this.source.format, unplayed));
    this.#sentUntil = -Infinity;
    this.#resumedAtMs = durationMs(this.source.format, this.#audio.position);
    this.progressed.emit();
    return false;
  }

  async #fill(): Promise<void> {
    // Asked even at the end: an answer also shows that the sink is still there.
    const free = await this.#eachSink((sink) => sink.freeBytes());
    for (let room = Math.min(...free); room >= this.#packetBytes && this.#wanted === "playing";) {
      // A pipe can stall for ever, and pause and stop must work meanwhile.
      await withinTime(this.clock, PROGRESS_MS, this.#audio.prepare());
      const packet = this.#audio.take();
      if (!packet) return;
      // At the start, and after a source that ran dry, the timeline begins anew.
      if (this.#sentUntil < this.clock.now() + MIN_LEAD_MS) this.#sentUntil = this.clock.now() + LEAD_MS;
      for (const sink of this.sinks) sink.send(this.#sentUntil, packet);
      this.#sentUntil += durationMs(this.source.format, packet.length);
      room -= packet.length;
    }
  }

  /** Ends early when a sink or the person wants something, also if they did so just before. */
  async #rest(ms: number): Promise<void> {
    await sleep(this.clock, ms, this.#nudge.signal);
    this.#nudge = new AbortController();
  }

  #eachSink<T>(action: (sink: Sink) => Promise<T>): Promise<T[]> {
    return Promise.all(this.sinks.map(action));
  }
}

import type { AudioSource } from "../../../audio/source.ts";
import type { Clock } from "../../../net/clock.ts";
import { BEHIND_MS, LOSSY_LEAD_MS, type Pacing, type Until } from "./pacing.ts";
import type { PlaybackSegment } from "./playback-segment.ts";
import { SampleBuffer } from "./sample-buffer.ts";
import type { PreparedStream } from "./sink-client.ts";
import { RESEND_MS } from "./sink-clock.ts";
import { FIRST_FILL_MS } from "./sink-streamer.ts";

/** Sinks hold five seconds. */
const AHEAD_MS = 5_500;
const FIRST_READ_MS = 1_000;
/** A source that is slow to start or has run dry first gets this far ahead, unless that takes as long. */
const PREBUFFER_MS = 250;

/** For files and whatever else can wait to be read. It keeps the sinks full, and plays every frame. */
export class ReadAheadPacing implements Pacing {
  readonly buffer: SampleBuffer;
  readonly underrunMs = 60;

  constructor(
    source: AudioSource,
    private readonly clock: Clock,
  ) {
    this.buffer = new SampleBuffer(source);
  }

  async prebuffer({ firstFrame }: PlaybackSegment, until: Until): Promise<void> {
    const { buffer } = this;
    buffer.hold(buffer.start, firstFrame + this.#framesIn(FIRST_READ_MS));
    await until(() => buffer.reaches(firstFrame + 1));
    await until(() => buffer.reaches(firstFrame + this.#framesIn(PREBUFFER_MS)), PREBUFFER_MS);
  }

  start(segment: PlaybackSegment, streams: readonly PreparedStream[]): void {
    // The first packets are encoded before the start time is fixed, as code that is not yet compiled is slow.
    for (const { encoding } of streams) segment.packetsFor(encoding, 0).packetFrom(FIRST_FILL_MS, -Infinity);
    segment.startsAt = this.clock.now() + leadFor(streams);
  }

  follow(segment: PlaybackSegment): void {
    const { now } = segment;
    const { buffer } = this;
    // After a stall, the time has run ahead of the reading, and past audio that is still to be sent.
    const readFor = Math.min(segment.frameAt(now), buffer.end - this.#framesIn(AHEAD_MS));
    buffer.hold(readFor - this.#framesIn(BEHIND_MS), segment.frameAt(now + AHEAD_MS));
  }

  #framesIn(ms: number): number {
    return Math.ceil((ms * this.buffer.format.rate) / 1000);
  }
}

/** Sinks that got ready far apart are a sign of a network that loses packets, and the first ones may be lost too. */
function leadFor(streams: readonly PreparedStream[]): number {
  const times = streams.map(({ readyAt }) => readyAt);
  const isLossy =
    streams.some((each) => each.isLossy) || Math.max(...times) - Math.min(...times) >= RESEND_MS;
  return Math.max(isLossy ? LOSSY_LEAD_MS : 0, ...streams.map(({ leadMs }) => leadMs));
}

import { durationMs, type PcmSource } from "../audio/pcm.ts";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
import { ignoreFailure, type Warn } from "../base/log.ts";
import type { Clock } from "../net/clock.ts";
import { Playback, type PlaybackEnd } from "../services/stream/playback.ts";
import { isSink, SinkClient } from "../services/stream/sink-client.ts";
import { offline, type Connection, type Connections } from "./connections.ts";
import type { DeviceList } from "./device-list.ts";
import { deviceName, type Device } from "./device.ts";
import { explain } from "./explain.ts";

export interface PlayerState {
  readonly phase: "starting" | "playing" | "paused" | PlaybackEnd | "failed";
  readonly title: string;
  readonly deviceIds: readonly string[];
  readonly positionMs: number;
  readonly durationMs?: number;
}

/** One request to play, from its first moment on. */
interface Turn {
  readonly stopped: AbortController;
  playback?: Playback;
}

/** Plays one thing at a time. Starting another stops the one before. */
export class Player {
  readonly changed = new Emitter<PlayerState>();
  #state: PlayerState | undefined;
  #turn: Turn | undefined;
  #lastEnd: Promise<void> = Promise.resolve();

  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
    private readonly clock: Clock,
    private readonly warn: Warn,
  ) {}

  /** Undefined until something has been played. */
  get state(): PlayerState | undefined {
    return this.#state;
  }

  /** Takes over the source, and resolves when its last sample has played or it is stopped. */
  async play(source: PcmSource, title: string, deviceIds: readonly string[]): Promise<PlaybackEnd> {
    try {
      const speakers = [...new Set(deviceIds)].map((id) => checkSpeaker(this.devices.get(id)));
      const previous = this.stop();
      const turn: Turn = (this.#turn = { stopped: new AbortController() });
      const playing = previous.then(() => this.#play(turn, source, title, speakers));
      this.#lastEnd = ignoreFailure(playing);
      return await playing;
    } finally {
      source.close();
    }
  }

  pause(): void {
    this.#turn?.playback?.pause();
  }

  resume(): void {
    this.#turn?.playback?.resume();
  }

  /** Resolves when the speakers are silent and released. */
  stop(): Promise<void> {
    this.#turn?.stopped.abort();
    this.#turn?.playback?.stop();
    return this.#lastEnd;
  }

  async #play(turn: Turn, source: PcmSource, title: string, speakers: Device[]): Promise<PlaybackEnd> {
    const { format, totalBytes } = source;
    const track = {
      title,
      deviceIds: speakers.map(({ id }) => id),
      durationMs: totalBytes && durationMs(format, totalBytes),
    };
    const show = (phase: PlayerState["phase"]): void => {
      this.#state = { ...track, phase, positionMs: turn.playback?.positionMs ?? 0 };
      this.changed.emit(this.#state);
    };
    const { signal } = turn.stopped;
    const opened: Connection[] = [];
    const hangUp = (): void => opened.forEach(({ bus }) => bus.close());
    // Until playback begins, hanging up is the way to stop waiting for a slow speaker.
    signal.addEventListener("abort", () => turn.playback ?? hangUp());
    let involved = speakers;
    try {
      show("starting");
      const sinks: SinkClient[] = [];
      for (const speaker of speakers) {
        involved = [speaker];
        const connection = await this.connections.open(speaker, signal);
        opened.push(connection);
        const sink = new SinkClient(connection.bus, connection.session, speaker.announcement);
        await sink.open(format);
        sinks.push(sink);
      }
      involved = speakers;
      signal.throwIfAborted();
      const playback = (turn.playback = new Playback(source, sinks, this.clock));
      playback.progressed.on(() => show(playback.isPaused ? "paused" : "playing"));
      const end = await playback.ended;
      if (end === "finished" && source.isCutOff) {
        this.warn(`${title} is cut off. What there is of it was played.`);
      }
      show(end);
      return end;
    } catch (error) {
      show(signal.aborted ? "stopped" : "failed");
      if (signal.aborted) return "stopped";
      throw explain(error, involved.map(deviceName).join(" or "));
    } finally {
      hangUp();
    }
  }
}

function checkSpeaker(device: Device): Device {
  if (!isSink(device.announcement)) {
    throw new JoyneryError("unsupported", `${deviceName(device)} is not a speaker.`);
  }
  if (!device.online) throw offline(device);
  return device;
}

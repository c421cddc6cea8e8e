import type { AudioOutput } from "../../audio/pcm.ts";
import type { Emitter } from "../../base/emitter.ts";
import { statusError } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { Bus } from "../../bus/bus.ts";
import type { ExportedObject } from "../../bus/exported-object.ts";
import type { Implementation, Origin } from "../../bus/objects.ts";
import type { Session } from "../../bus/session.ts";
import { sleep } from "../../net/clock.ts";
import { VERSION_1 } from "../common.ts";
import { encodeCapability, type MediaType } from "./capabilities.ts";
import { Fifo } from "./fifo.ts";
import {
  AudioSink,
  AudioSource,
  ImageSink,
  METADATA_TYPE,
  MetadataSink,
  PlayState,
  Port,
  ReadableClock,
  Stream,
  StreamClock,
  StreamStandby,
} from "./interfaces.ts";
import { IMAGE_TYPES, NowPlayingReceiver, type NowPlaying } from "./now-playing.ts";
import { AUDIO_CAPABILITIES, decoderFor } from "./packet-decoder.ts";
import { StreamTime } from "./stream-time.ts";
import { StreamOwnership, type PortName } from "./stream-ownership.ts";
import { VolumeControl, type VolumeLevel } from "./volume-device.ts";

const STREAM_PATH = "/Speaker/In";
const SINK_DIRECTION = 1;
const LINK_TIMEOUT_SECONDS = 40;
const ANNOUNCED = { announced: true };

const pathOf = (port: PortName): string => `${STREAM_PATH}/${port}`;

/** The device side of a speaker. One source at a time owns it, and the newest Open wins. */
export class SinkDevice {
  readonly volume: VolumeControl;
  /** Emits all that is known whenever a part arrives, and an empty value when the stream ends. */
  readonly nowPlaying: Emitter<NowPlaying>;
  readonly #receiver = new NowPlayingReceiver();
  readonly #sessions = new Map<number, Session>();
  readonly #ports: ExportedObject<typeof Port>[] = [];
  readonly #sink: ExportedObject<typeof AudioSink>;
  readonly #time: StreamTime;
  #ownership: StreamOwnership | undefined;
  /** Opening and closing the output take turns. */
  #outputWork: Promise<void> = Promise.resolve();

  static async serve(bus: Bus, output: AudioOutput): Promise<SinkDevice> {
    const device = new SinkDevice(bus, output);
    await bus.subscribe(AudioSource, "Data", ({ timestamp, bytes }, origin) => {
      const audio = device.#ownershipOf(origin)?.audio;
      const pcm = audio?.decoder.decode(bytes);
      if (pcm) audio?.fifo.push(device.#time.toMs(timestamp), pcm);
    });
    await device.#receiver.listen(bus, (origin) => device.#ownershipOf(origin));
    // The reference source waits for this name as well as for the announcement.
    await bus.advertiseName(bus.uniqueName);
    return device;
  }

  private constructor(
    private readonly bus: Bus,
    private readonly output: AudioOutput,
  ) {
    this.nowPlaying = this.#receiver.changed;
    this.#time = new StreamTime(bus.clock);
    bus.export(STREAM_PATH, Stream, this.#streamImplementation(), ANNOUNCED);
    this.#serveClock();
    // Only a sound card is slow to open. A recorder would take a stream for a new recording.
    if (output.schedule) this.#serveStandby();
    this.#servePort("Audio", AUDIO_CAPABILITIES.map(encodeCapability), (ownership, configuration) =>
      this.#connectAudio(ownership, configuration),
    );
    this.#sink = bus.export(pathOf("Audio"), AudioSink, this.#sinkImplementation(), ANNOUNCED);
    this.#servePlainPort("Image", IMAGE_TYPES);
    bus.export(pathOf("Image"), ImageSink, { properties: VERSION_1 }, ANNOUNCED);
    this.#servePlainPort("Metadata", [METADATA_TYPE]);
    bus.export(pathOf("Metadata"), MetadataSink, { properties: VERSION_1 }, ANNOUNCED);
    this.volume = new VolumeControl(bus, pathOf("Audio"), () => this.#sessions.keys());

    const { schedule } = output;
    schedule?.setOffset(this.#time.offsetMs);
    schedule?.setGain(this.volume.gain);
    this.#time.changed.on(() => schedule?.setOffset(this.#time.offsetMs));
    this.volume.changed.on(() => schedule?.setGain(this.volume.gain));
  }

  get level(): Readonly<VolumeLevel> {
    return this.volume.level;
  }

  /** Tell the sink of each session on its port, so that it is freed when its source vanishes. */
  addSession(session: Session): void {
    this.#sessions.set(session.id, session);
    void ignoreFailure(session.setLinkTimeout(LINK_TIMEOUT_SECONDS));
    session.ended.on(() => {
      this.#sessions.delete(session.id);
      if (this.#ownership?.owner.sessionId === session.id) void this.release();
    });
  }

  /** Ends the current stream at once. Resolves when the output is closed. */
  release(): Promise<void> {
    const ownership = this.#ownership;
    this.#ownership = undefined;
    ownership?.over.abort();
    ownership?.audio?.fifo.close();
    this.#receiver.clear();
    this.#outputWork = ignoreFailure(this.#outputWork.then(() => this.output.close()));
    return this.#outputWork;
  }

  #ownershipOf(origin: Origin): StreamOwnership | undefined {
    return this.#ownership?.isOwner(origin) ? this.#ownership : undefined;
  }

  #ownedBy(origin: Origin): StreamOwnership {
    const ownership = this.#ownershipOf(origin);
    if (!ownership) throw statusError("ER_FAIL");
    return ownership;
  }

  /** Resolves to the FIFO in time for a change to be heard then, unless the stream ends first. 0 means now. */
  async #fifoAt(timeNanos: bigint, { audio, over }: StreamOwnership): Promise<Fifo | undefined> {
    const wait =
      timeNanos === 0n ? 0 : this.#time.toMs(timeNanos) - this.#time.now() - (audio?.fifo.delayMs ?? 0);
    if (wait > 0) await sleep(this.bus.clock, wait, over.signal);
    return over.signal.aborted ? undefined : audio?.fifo;
  }

  #streamImplementation(): Implementation<typeof Stream> {
    return {
      methods: {
        Open: (_, origin) => {
          if (this.#ownershipOf(origin)) throw statusError("ER_OPEN_FAILED");
          const loser = this.#ownership?.address;
          for (const port of loser ? this.#ports : []) {
            port.emit("OwnershipLost", { newOwner: origin.sender }, loser);
          }
          void this.release();
          this.#ownership = new StreamOwnership(origin);
        },
        Close: async (_, origin) => {
          const { audio, over } = this.#ownedBy(origin);
          while (audio?.fifo.remainingMs && !over.signal.aborted) {
            await sleep(this.bus.clock, audio.fifo.remainingMs, over.signal);
          }
          if (!over.signal.aborted) await this.release();
        },
      },
      properties: VERSION_1,
    };
  }

  #serveStandby(): void {
    const methods: Implementation<typeof StreamStandby>["methods"] = {
      OpenIfFree: (_, origin) => {
        this.#ownership ??= new StreamOwnership(origin);
        return { opened: this.#ownership.isOwner(origin) };
      },
    };
    this.bus.export(STREAM_PATH, StreamStandby, { methods, properties: VERSION_1 }, ANNOUNCED);
  }

  #serveClock(): void {
    const time = this.#time;
    // Queued audio follows the clock, so a source that has lost the sink must not move it.
    const adjust = (nanos: bigint, origin: Origin): void => {
      if (this.#ownership) this.#ownedBy(origin);
      time.adjust(nanos);
    };
    const methods: Implementation<typeof StreamClock>["methods"] = {
      SetTime: ({ timeNanos }, origin) => adjust(timeNanos - time.nanos, origin),
      AdjustTime: ({ adjustNanos }, origin) => adjust(adjustNanos, origin),
    };
    this.bus.export(STREAM_PATH, StreamClock, { methods, properties: VERSION_1 }, ANNOUNCED);
    const readable = { methods: { GetTime: () => ({ timeNanos: time.nanos }) }, properties: VERSION_1 };
    this.bus.export(STREAM_PATH, ReadableClock, readable, ANNOUNCED);
  }

  #servePort(
    name: PortName,
    capabilities: MediaType[],
    connect: (ownership: StreamOwnership, configuration: MediaType) => void | Promise<void>,
  ): void {
    const implementation: Implementation<typeof Port> = {
      methods: { Connect: ({ configuration }, origin) => connect(this.#ownedBy(origin), configuration) },
      properties: {
        ...VERSION_1,
        Direction: { get: () => SINK_DIRECTION },
        Capabilities: { get: () => capabilities },
      },
    };
    this.#ports.push(this.bus.export(pathOf(name), Port, implementation, ANNOUNCED));
  }

  /** Serves a port whose media types have no parameters. */
  #servePlainPort(name: PortName, types: readonly string[]): void {
    const capabilities = types.map((type): MediaType => [type, new Map()]);
    this.#servePort(name, capabilities, (ownership, [type]) => {
      if (!types.includes(type)) throw statusError("ER_FAIL");
      ownership.connect(name, type);
    });
  }

  async #connectAudio(ownership: StreamOwnership, configuration: MediaType): Promise<void> {
    const decoder = decoderFor(configuration);
    if (!decoder) throw statusError("ER_FAIL");
    ownership.connect("Audio", configuration[0]);
    const opening = this.#outputWork.then(() => this.output.open(decoder.format));
    this.#outputWork = ignoreFailure(opening.catch(() => ownership.connections.delete("Audio")));
    await opening;
    if (ownership.over.signal.aborted) throw statusError("ER_FAIL");

    const fifo = new Fifo(decoder.format, this.output, this.#time);
    ownership.audio = { fifo, decoder };
    const owner = ownership.address;
    fifo.wantsMore.on(() => this.#sink.emit("FifoPositionChanged", {}, owner));
    fifo.stateChanged.on(({ from, to }) =>
      this.#sink.emit("PlayStateChanged", { oldState: PlayState[from], newState: PlayState[to] }, owner),
    );
  }

  #sinkImplementation(): Implementation<typeof AudioSink> {
    const fifo = (): Fifo | undefined => this.#ownership?.audio?.fifo;
    return {
      methods: {
        Play: (_, origin) => this.#ownedBy(origin).audio?.fifo.play(),
        Pause: ({ timeNanos }, origin) =>
          void this.#fifoAt(timeNanos, this.#ownedBy(origin)).then((fifo) => fifo?.pause()),
        Flush: async ({ timeNanos }, origin) => ({
          count: (await this.#fifoAt(timeNanos, this.#ownedBy(origin)))?.flush() ?? 0,
        }),
      },
      properties: {
        ...VERSION_1,
        FifoSize: { get: () => fifo()?.capacity ?? 0 },
        FifoPosition: { get: () => fifo()?.bytes ?? 0 },
        Delay: { get: () => [fifo()?.bytes ?? 0, fifo()?.delayFrames ?? 0] },
      },
    };
  }
}

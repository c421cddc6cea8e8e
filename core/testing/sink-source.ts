import type { AudioOutput } from "../audio/pcm.ts";
import { About } from "../services/about/interfaces.ts";
import { VERSION_1 } from "../services/common.ts";
import { encodeConfiguration, type Configuration } from "../services/stream/capabilities.ts";
import {
  AudioSink,
  AudioSource,
  ImageSource,
  MetadataSource,
  Port,
  ReadableClock,
  Stream,
  StreamClock,
  toNanos,
  Volume,
} from "../services/stream/interfaces.ts";
import { speaker } from "../simulator/devices.ts";
import type { HostedDevice } from "../device/hosted-device.ts";
import type { Variant } from "../wire/values.ts";
import type { World } from "./world.ts";

export const STREAM_PATH = "/Speaker/In";
const SINK_PORT = 900;

export const startSink = (world: World, output: AudioOutput) => world.device(speaker("Den", output));

/** A source that makes each call by hand, so that tests of a sink do not depend on our own player. */
export async function joinSink(world: World, device: HostedDevice) {
  const { bus } = await world.app();
  await world.run(bus.subscribe(About, "Announce", () => {}, { sessionless: true }));
  await world.clock.advance(500);
  const session = await world.run(bus.joinSession(device.bus.uniqueName, SINK_PORT));
  const to = { sessionId: session.id };
  const served = { properties: VERSION_1 };
  const audio = bus.export("/Player/Out/Audio", AudioSource, served);
  const image = bus.export("/Player/Out/Image", ImageSource, served);
  const metadata = bus.export("/Player/Out/Metadata", MetadataSource, served);
  const port = (name: string) => session.proxy(`${STREAM_PATH}/${name}`, Port);
  const connect = (name: string, configuration: [string, Map<string, Variant>]) =>
    port(name).methods.Connect({ host: bus.uniqueName, path: `/Player/Out/${name}`, configuration });
  const epoch = toNanos(world.clock.wallTime() - world.clock.now());
  const nanosAt = (localMs: number): bigint => epoch + toNanos(localMs);
  return {
    bus,
    session,
    port,
    connect,
    nanosAt,
    stream: session.proxy(STREAM_PATH, Stream),
    clock: session.proxy(STREAM_PATH, StreamClock),
    readableClock: session.proxy(STREAM_PATH, ReadableClock),
    sink: session.proxy(`${STREAM_PATH}/Audio`, AudioSink),
    volume: session.proxy(`${STREAM_PATH}/Audio`, Volume),
    connectAudio: (configuration: Configuration) =>
      port("Audio").methods.Connect({
        host: bus.uniqueName,
        path: audio.path,
        configuration: encodeConfiguration(configuration),
      }),
    send: (localMs: number, bytes: Uint8Array) =>
      audio.emit("Data", { timestamp: nanosAt(localMs), bytes }, to),
    sendImage: (bytes: Uint8Array) => image.emit("Data", { bytes }, to),
    sendMetadata: (dictionary: Map<string, Variant>) => metadata.emit("Data", { dictionary }, to),
  };
}

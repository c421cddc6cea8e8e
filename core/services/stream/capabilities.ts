// A port's capabilities hold lists of what it takes. A configuration picks one value from each.
import type { PcmFormat } from "../../audio/pcm.ts";
import { variant, type ValueOf, type Variant } from "../../wire/values.ts";

export const CODECS = ["raw", "alac"] as const;
export type Codec = (typeof CODECS)[number];

const SAMPLE_FORMAT = "s16le";
const mediaTypeOf = (codec: Codec): string => `audio/x-${codec}`;
const codecOf = (type: string): Codec | undefined => CODECS.find((codec) => mediaTypeOf(codec) === type);

export type MediaType = ValueOf<"(sa{sv})">;

export interface Capability {
  readonly codec: Codec;
  readonly rates: readonly number[];
  readonly channels: readonly number[];
}

export type Configuration =
  | { readonly codec: "raw"; readonly format: PcmFormat }
  | {
      readonly codec: "alac";
      readonly format: PcmFormat;
      readonly cookie: Uint8Array;
      readonly framesPerPacket: number;
    };

export function encodeCapability({ codec, rates, channels }: Capability): MediaType {
  const parameters = new Map([
    ["Channels", variant("ay", Uint8Array.from(channels))],
    ["Rate", variant("aq", [...rates])],
    ["Format", variant("as", [SAMPLE_FORMAT])],
  ]);
  return [mediaTypeOf(codec), parameters];
}

/** Decodes the capabilities that Joynery can send, and leaves out the rest. */
export function decodeCapabilities(capabilities: readonly MediaType[]): Capability[] {
  return capabilities.flatMap(([type, parameters]) => {
    const codec = codecOf(type);
    const rates = parameters.get("Rate")?.as("aq")?.filter(Boolean) ?? [];
    const channels = [...(parameters.get("Channels")?.as("ay") ?? [])].filter(
      (count) => count === 1 || count === 2,
    );
    const isUsable =
      parameters.get("Format")?.as("as")?.includes(SAMPLE_FORMAT) && rates.length * channels.length > 0;
    return codec && isUsable ? { codec, rates, channels } : [];
  });
}

export function encodeConfiguration(configuration: Configuration): MediaType {
  const { codec, format } = configuration;
  const parameters = new Map<string, Variant>([
    ["Channels", variant("y", format.channels)],
    ["Rate", variant("q", format.rate)],
    ["Format", variant("s", SAMPLE_FORMAT)],
  ]);
  if (codec === "alac") {
    parameters.set("MagicCookie", variant("ay", configuration.cookie));
    parameters.set("FramesPerPacket", variant("u", configuration.framesPerPacket));
  }
  return [mediaTypeOf(codec), parameters];
}

export function decodeConfiguration([type, parameters]: MediaType): Configuration | undefined {
  const codec = codecOf(type);
  const rate = parameters.get("Rate")?.as("q");
  const channels = parameters.get("Channels")?.as("y");
  if (!codec || !rate || !channels || parameters.get("Format")?.as("s") !== SAMPLE_FORMAT) return undefined;
  const format = { rate, channels };
  if (codec === "raw") return { codec, format };
  const cookie = parameters.get("MagicCookie")?.as("ay");
  const framesPerPacket = parameters.get("FramesPerPacket")?.as("u");
  return cookie && framesPerPacket ? { codec, format, cookie, framesPerPacket } : undefined;
}

export function takes(
  { codec, rates, channels }: Capability,
  wanted: Pick<Configuration, "codec" | "format">,
): boolean {
  return (
    codec === wanted.codec && rates.includes(wanted.format.rate) && channels.includes(wanted.format.channels)
  );
}

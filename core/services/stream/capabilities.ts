// A port's capabilities hold lists of what it takes. A configuration picks one value from each.
import { describeChannels, type PcmFormat } from "../../audio/pcm.ts";
import { variant, type ValueOf } from "../../wire/values.ts";

const RAW = "audio/x-raw";
const SAMPLE_FORMAT = "s16le";

type MediaType = ValueOf<"(sa{sv})">;

export interface RawCapability {
  readonly rates: readonly number[];
  readonly channels: readonly number[];
}

export function encodeCapabilities({ rates, channels }: RawCapability): MediaType[] {
  const parameters = new Map([
    ["Channels", variant("ay", Uint8Array.from(channels))],
    ["Rate", variant("aq", [...rates])],
    ["Format", variant("as", [SAMPLE_FORMAT])],
  ]);
  return [[RAW, parameters]];
}

export function decodeCapabilities(capabilities: readonly MediaType[]): RawCapability[] {
  return capabilities
    .filter(
      ([type, parameters]) => type === RAW && parameters.get("Format")?.as("as")?.includes(SAMPLE_FORMAT),
    )
    .map(([, parameters]) => ({
      rates: parameters.get("Rate")?.as("aq") ?? [],
      channels: [...(parameters.get("Channels")?.as("ay") ?? [])],
    }));
}

export function encodeConfiguration({ rate, channels }: PcmFormat): MediaType {
  const parameters = new Map([
    ["Channels", variant("y", channels)],
    ["Rate", variant("q", rate)],
    ["Format", variant("s", SAMPLE_FORMAT)],
  ]);
  return [RAW, parameters];
}

export function decodeConfiguration([type, parameters]: MediaType): PcmFormat | undefined {
  const rate = parameters.get("Rate")?.as("q");
  const channels = parameters.get("Channels")?.as("y");
  const isRaw = type === RAW && parameters.get("Format")?.as("s") === SAMPLE_FORMAT;
  return isRaw && rate && channels ? { rate, channels } : undefined;
}

export function takesFormat({ rates, channels }: RawCapability, format: PcmFormat): boolean {
  return rates.includes(format.rate) && channels.includes(format.channels);
}

export function describeCapability({ rates, channels }: RawCapability): string {
  return `${channels.map(describeChannels).join(" or ")} at ${rates.join(" or ")} Hz`;
}

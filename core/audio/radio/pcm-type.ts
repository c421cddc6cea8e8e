import { checkRawFormat, type RawFormat } from "../live/raw-format.ts";

/**
 * The format of big-endian samples without a header, which only their type tells, as in
 * `audio/L16;rate=44100;channels=2` (RFC 2586 and 3190). Some servers call a WAV file that too.
 */
export function pcmFormatOf(contentType: string | undefined = "", start: Buffer): RawFormat | undefined {
  const [, bits] = /^audio\/L(16|24)\s*(;|$)/i.exec(contentType) ?? [];
  if (!bits || start.toString("latin1", 0, 4) === "RIFF") return undefined;
  const parameter = (name: string, usual: number): number =>
    Number(new RegExp(`;\\s*${name}="?(\\d+)`, "i").exec(contentType)?.[1] ?? usual);
  return checkRawFormat({
    rate: parameter("rate", 44_100),
    channels: parameter("channels", 1),
    bits: Number(bits),
  });
}

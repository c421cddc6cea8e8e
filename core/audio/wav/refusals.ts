import { JoyneryError } from "../../base/errors.ts";

const MP3 = "an MP3 file";
const OTHER_KINDS: [pattern: RegExp, kind: string][] = [
  [/^(ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/, MP3],
  [/^\xff[\xf4\xf5\xfc\xfd]/, "an MP2 file"],
  [/^\xff[\xf0\xf1\xf8\xf9]/, "an AAC file"],
  [/^fLaC/, "a FLAC file"],
  [/^OggS/, "an Ogg file"],
  [/^.{4}ftyp/s, "an MP4 or M4A file"],
  [/^FORM.{4}AIF/s, "an AIFF file"],
  [/^riff\x2e\x91\xcf/, "a Wave64 file"],
  [/^caff/, "a CAF file"],
  [/^\.snd/, "an AU file"],
  [/^wvpk/, "a WavPack file"],
  [/^MAC /, "a Monkey's Audio file"],
  [/^(DSD |FRM8)/, "a DSD file"],
  [/^#!AMR/, "an AMR file"],
  [/^(MThd|RIFF.{4}RMID)/s, "a MIDI file"],
  [/^RIFF.{4}AVI /s, "an AVI file"],
  [/^0&\xb2u/, "a Windows Media file"],
  [/^.E\xdf\xa3/s, "a Matroska or WebM file"],
];

/** `start` is the first bytes of the file after any ID3 tag, as Latin-1. */
export function notWav(name: string, start: string, hasId3: boolean): JoyneryError {
  const kind = OTHER_KINDS.find(([pattern]) => pattern.test(start))?.[1] ?? (hasId3 && MP3);
  if (kind) return new JoyneryError("unsupported-audio", `${name} is ${kind}. Convert it to WAV first.`);
  return new JoyneryError("not-audio", `${name} is ${start ? "not audio" : "empty"}. Choose a WAV file.`);
}

export function unsupported(name: string, held: string, wanted = "16 or 24-bit WAV"): JoyneryError {
  return new JoyneryError("unsupported-audio", `${name} holds ${held}. Convert it to ${wanted} first.`);
}

/** The header is wrong, so a speaker that decodes by itself must not be given the file either. */
export class CompressedAsPcm extends JoyneryError {
  constructor(name: string, kind: string) {
    super(
      "unsupported-audio",
      `${name} holds ${kind} audio under a PCM header, and would play as loud noise. Decode it to WAV first.`,
    );
  }
}

export function damaged(name: string, reason: string): JoyneryError {
  return new JoyneryError("not-audio", `${name} is a damaged WAV file: ${reason}. Save it again.`);
}

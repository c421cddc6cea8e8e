// What can be played from a web server, by each name that servers give it.
import { execFile } from "node:child_process";

const TIMEOUT_MS = 5_000;

const typesOf = (...lines: string[]): string[] =>
  lines.flatMap((line) => line.split(" ")).map((name) => `audio/${name}`);

const BUILT_IN = [
  ...typesOf("flac x-flac", "mpeg mp3", "wav wave x-wav", "aiff x-aiff", "ogg x-ogg vorbis opus"),
  ...typesOf("L16 L24 L16;rate=44100;channels=2 L16;rate=48000;channels=2"),
  ...typesOf("mpegurl x-mpegurl x-scpls"),
  "application/ogg",
];
const THROUGH_FFMPEG = [
  ...typesOf("aac aacp x-aac vnd.dlna.adts", "mp4 m4a x-m4a", "x-ms-wma", "webm x-matroska"),
  "application/vnd.apple.mpegurl",
];

export function webFormats(): Promise<string[]> {
  return new Promise((resolve) => {
    execFile("ffmpeg", ["-version"], { timeout: TIMEOUT_MS, windowsHide: true }, (error) =>
      resolve(error ? BUILT_IN : [...BUILT_IN, ...THROUGH_FFMPEG]),
    );
  });
}

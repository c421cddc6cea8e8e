import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { noise, STEREO, wavFile } from "../testing/audio.ts";
import { temporaryFolder } from "../testing/folder.ts";
import { assertFailsCleanly, damaged } from "../testing/fuzz.ts";
import { readWav } from "./wav-reader.ts";
import { WavRecorder } from "./wav-recorder.ts";

const PCM = noise(0.01);
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const uint32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const chunk = (id, body, size = body.length) =>
  Buffer.concat([Buffer.from(id), uint32(size), body, Buffer.alloc(body.length % 2)]);
const riff = (...chunks) => chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]));
// Encoding, channels, rate, bytes per second, bytes per frame, bits.
const format = (encoding = "0100", bits = "1000") => hex(`${encoding} 0200 44ac0000 10b10200 0400 ${bits}`);
const FMT = chunk("fmt ", format());
const EXTENSIBLE = chunk(
  "fmt ",
  Buffer.concat([format("feff"), hex("1600 1000 03000000 0100000000001000800000aa00389b71")]),
);

async function read(bytes, { isPipe = false } = {}) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / 101) }, (_, n) =>
    bytes.subarray(n * 101, (n + 1) * 101),
  );
  const source = await readWav(Readable.from(pieces), "a.wav", isPipe ? undefined : bytes.length);
  const packets = [];
  for (let packet; (packet = await source.read(1_002)).length > 0;) packets.push(packet);
  return {
    format: source.format,
    totalBytes: source.totalBytes,
    isCutOff: source.isCutOff,
    pcm: Buffer.concat(packets),
  };
}

test.for([
  ["plain", riff(FMT, chunk("data", PCM))],
  ["extensible", riff(EXTENSIBLE, chunk("data", PCM))],
  [
    "with odd-sized and large chunks around it",
    riff(
      chunk("JUNK", Buffer.alloc(3)),
      FMT,
      chunk("LIST", Buffer.alloc(70_001)),
      chunk("data", PCM),
      chunk("id3 ", Buffer.alloc(9)),
    ),
  ],
  ...[0, 0xffff_ffff, 0x7fff_f000].map((size) => [
    `with the length ${size} of a pipe`,
    riff(FMT, chunk("data", PCM, size)),
  ]),
])("reads a file that is %s", async ([, bytes]) => {
  expect(await read(bytes)).toEqual({ format: STEREO, totalBytes: PCM.length, isCutOff: false, pcm: PCM });
  expect(await read(bytes, { isPipe: true })).toMatchObject({ isCutOff: false, pcm: PCM });
});

test.for([false, true])(
  "a cut-off file gives its whole frames, and says so (from a pipe: %s)",
  async (isPipe) => {
    expect(await read(wavFile(PCM).subarray(0, 44 + 1_003), { isPipe })).toMatchObject({
      isCutOff: true,
      pcm: PCM.subarray(0, 1_000),
    });
  },
);

test.for([
  [Buffer.from("Dear diary"), "a.wav is not audio."],
  [Buffer.alloc(0), "a.wav is empty."],
  [Buffer.from("ID3\x04 and so on"), "a.wav is an MP3 file."],
  [Buffer.from("fLaC and so on"), "a.wav is a FLAC file."],
  [riff(chunk("fmt ", format("0100", "1800")), chunk("data", PCM)), "a.wav holds 24-bit audio."],
  [riff(chunk("fmt ", format("0300", "2000")), chunk("data", PCM)), "a.wav holds floating-point audio."],
  [riff(FMT), "it ends before any audio"],
  [riff(chunk("data", PCM), FMT), "comes before the description"],
])("says what a file is when it cannot be played: %#", async ([bytes, message]) => {
  await expect(read(bytes)).rejects.toThrow(message);
});

test("damaged files never break the reader", () =>
  assertFailsCleanly(damaged([riff(EXTENSIBLE, chunk("data", PCM.subarray(0, 16)))]), read));

test("the recorder appends streams of one format, and starts a new file for another", async () => {
  const folder = temporaryFolder();
  const recorder = new WavRecorder(join(folder, "out.wav"));
  const mono = { rate: 48_000, channels: 1 };
  for (const each of [STEREO, STEREO, mono]) {
    await recorder.open(each);
    recorder.write(PCM);
    await recorder.close();
  }
  expect(readFileSync(join(folder, "out.wav"))).toEqual(riff(FMT, chunk("data", Buffer.concat([PCM, PCM]))));
  expect(await read(readFileSync(join(folder, "out-2.wav")))).toMatchObject({ format: mono, pcm: PCM });
});

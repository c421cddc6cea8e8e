// Addresses that another device hands over: what they may lead to, and how well a file on a web server plays.
import dns from "node:dns";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openClient } from "../core/api/open-controller.ts";
import { fileTrack } from "../core/audio/file-track.ts";
import { restoreTrack, storedTrack, storeTrack } from "../core/audio/stored-track.ts";
import { urlTrack, type UrlDetails } from "../core/audio/url-track.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { speaker } from "../core/simulator/devices.ts";
import { MemoryOutput, noise, wavFile } from "../core/testing/audio.ts";
import { temporaryFolder } from "../core/testing/folder.ts";
import { hasLan, ip } from "./support/lan.ts";
import { isInstalled } from "./support/processes.ts";
import { ffmpeg, listen, readPcm, SteppedClock, until } from "./support/radio.ts";

const SECOND = 176_400;
const PCM = noise(3);
const WAV = wavFile(PCM);
const L16 = "audio/L16;rate=44100;channels=2";
const PNG = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");

async function open(url: string, details: UrlDetails = {}, fromMs = 0, clock = new SteppedClock()) {
  const track = urlTrack(url, details, clock);
  const source = await track.open(fromMs);
  onTestFinished(() => source.close());
  return { track, source };
}

const expectSame = (actual: Buffer, expected: Buffer, what?: string) =>
  expect([actual.length, actual.equals(expected)], what).toEqual([expected.length, true]);

describe.runIf(hasLan)("an address with a reach", () => {
  // Both are this test's own, in its own network namespace.
  const [NETWORK, LINK_LOCAL] = ["10.99.0.1", "169.254.7.7"];
  const redirect = (to: string) => (_, response) => response.writeHead(302, { Location: to }).end();
  const text = (body: string) => (_, response) => response.end(body);
  const hls = (lines: string) => text(`#EXTM3U\n#EXT-X-TARGETDURATION:2\n${lines}\n#EXT-X-ENDLIST`);

  /** One server at every address. It notes each connection that came to any but the network's. */
  async function setUp() {
    for (const address of [NETWORK, LINK_LOCAL]) ip(`address replace ${address}/32 dev lo`);
    const answers: RequestListener[] = [];
    const forbidden: string[] = [];
    const server = createServer((request, response) => (answers.shift() ?? text(""))(request, response));
    server.on(
      "connection",
      ({ localAddress }) => localAddress.endsWith(NETWORK) || forbidden.push(localAddress),
    );
    await once(server.listen(0), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    const at = (host: string) => `http://${host}:${(server.address() as AddressInfo).port}/`;
    return { answers, forbidden, at };
  }

  test("is refused in any spelling, and by whatever leads there", async () => {
    const { answers, forbidden, at } = await setUp();
    const hosts = {
      loopback: [
        "127.0.0.1",
        "127.9",
        "2130706433",
        "0x7f.1",
        "0177.0.0.1",
        "[::1]",
        "[::ffff:7f00:1]",
        "localhost",
      ],
      "link-local": [LINK_LOCAL, `[::ffff:${LINK_LOCAL}]`],
      unspecified: ["0", "[::]", "[::ffff:0.0.0.0]"],
    };
    const ways = [
      redirect,
      (to) => text(`#EXTM3U\n${to}`),
      (to) => text(`[playlist]\nFile1=${to}`),
      (to) => hls(`#EXT-X-STREAM-INF:BANDWIDTH=1\n${to}`),
      (to) => hls(`#EXTINF:2,\n${to}`),
      (to) => hls(`#EXT-X-MAP:URI="${to}"\n#EXTINF:2,\npart`),
    ];
    for (const [kind, spellings] of Object.entries(hosts)) {
      const refusal = { code: "not-allowed", message: expect.stringContaining(`${kind} address`) };
      const reach = kind === "loopback" ? "network" : "network-and-loopback";
      for (const url of spellings.map(at)) {
        await expect(open(url, { reach }), url).rejects.toMatchObject(refusal);
        await expect(open(url.replace("http", "https"), { reach }), url).rejects.toMatchObject(refusal);
        for (const way of ways) {
          answers.push(way(url));
          await expect(open(at(NETWORK), { reach }), `${way} ${url}`).rejects.toMatchObject(refusal);
        }
        answers.push(redirect(url));
        for (const coverUrl of [url, at(NETWORK)]) {
          expect((await urlTrack(at(NETWORK), { reach, coverUrl }).tags()).cover).toBeUndefined();
        }
      }
    }
    answers.push(hls(`#EXT-X-KEY:METHOD=AES-128,URI="${at("127.0.0.1")}"\n#EXTINF:2,\npart`));
    await expect(open(at(NETWORK), { reach: "network" })).rejects.toThrow("encrypted HLS");
    const stored = JSON.stringify(storeTrack(urlTrack(at("localhost"), { reach: "network" })));
    await expect(restoreTrack(storedTrack.parse(JSON.parse(stored))).open(0)).rejects.toThrow("loopback");
    expect(forbidden).toEqual([]);

    answers.push((_, response) => response.end(WAV));
    expectSame(await readPcm((await open(at("localhost"), { reach: "network-and-loopback" })).source), PCM);
    expect(forbidden).toHaveLength(1);
  });

  test.for([
    ["file", { "Content-Length": WAV.length + 1_000 }],
    ["station", { "icy-name": "FM" }],
  ] as const)("of a %s is looked up and checked again after a break", async ([, headers]) => {
    const { answers, forbidden, at } = await setUp();
    const found = [[NETWORK], [NETWORK, "127.0.0.1"]];
    const lookup = vi.spyOn(dns, "lookup").mockImplementation(((_name, _options, done) => {
      const addresses = (found.shift() ?? []).map((address) => ({ address, family: 4 }));
      setImmediate(done, null, addresses);
    }) as never);
    onTestFinished(() => lookup.mockRestore());
    const start = wavFile(noise(4)).subarray(0, WAV.length);
    answers.push(({ socket }, response) => response.writeHead(200, headers).write(start, () => socket.end()));
    const { source } = await open(at("music.invalid"), { reach: "network" });
    await expect(readPcm(source)).rejects.toThrow("leads to 127.0.0.1, which is a loopback address");
    expect(forbidden).toEqual([]);
  });
});

type Manner = "ranges" | "a length" | "chunks" | "hanging up";

/** While `dropAt` is set, the next answer breaks off there. */
async function serveFile(bytes: Buffer, type: string, manner: Manner) {
  const state = { dropAt: undefined as number | undefined, starts: [] as number[] };
  const server = await listen(
    createServer(({ headers, socket }, response) => {
      const from = manner === "ranges" ? Number(/\d+/.exec(headers.range ?? "0")[0]) : 0;
      state.starts.push(from);
      response.setHeader("Content-Type", type).setHeader("Cache-Control", "no-cache");
      if (manner === "hanging up") response.removeHeader("Transfer-Encoding");
      else if (manner !== "chunks") response.setHeader("Content-Length", bytes.length - from);
      if (manner === "ranges") response.setHeader("Accept-Ranges", "bytes");
      if (from > 0) response.setHeader("Content-Range", `bytes ${from}-${bytes.length - 1}/${bytes.length}`);
      const { dropAt } = state;
      state.dropAt = undefined;
      response.writeHead(from > 0 ? 206 : 200);
      response.write(bytes.subarray(from, dropAt), () => (dropAt ? socket.end() : response.end()));
    }),
  );
  return { ...server, state };
}

describe("a file on a web server", () => {
  test.runIf(isInstalled("ffmpeg")).for<[string, string, string, Manner[]]>([
    ["FLAC", "audio/x-flac", "-f flac", ["ranges", "a length", "chunks", "hanging up"]],
    ["WAV", L16, "-f wav", ["ranges", "chunks"]],
    ["MP3", "application/octet-stream", "-f mp3", ["ranges", "chunks"]],
    ["Ogg", "application/ogg", "-c:a libvorbis -f ogg", ["a length"]],
    ["ALAC", "audio/mp4", "-c:a alac -f ipod", ["chunks"]],
    ["AAC in MP4", "audio/x-m4a", "-c:a aac -f ipod", ["ranges"]],
    ["bare AAC", "audio/vnd.dlna.adts", "-f adts", ["a length"]],
  ])("in %s has the length and the samples of the same file here", async ([, type, encoding, manners]) => {
    const path = join(temporaryFolder(), "song");
    ffmpeg(`-i - -metadata title=Own -metadata album=Theirs ${encoding} ${path}`, WAV);
    const here = await fileTrack(path);
    const [expected, expectedLater] = await Promise.all(
      [0, 1_500].map(async (fromMs) => {
        const source = await here.open(fromMs);
        return readPcm(source).finally(() => source.close());
      }),
    );
    for (const manner of manners) {
      const server = await serveFile(readFileSync(path), type, manner);
      const { track, source } = await open(server.url, { album: "Given", durationMs: 1 });
      expectSame(await readPcm(source), expected, manner);
      expect([track.durationMs, track.album]).toEqual([expect.closeTo(here.durationMs, -2), "Given"]);
      expect([source.isCutOff, server.state.starts.length]).toEqual([false, 1]);
      const later = await open(server.url, {}, 1_500);
      expectSame(await readPcm(later.source), expectedLater, manner);
    }
  });

  test.for<Manner>(["ranges", "a length", "chunks"])(
    "in L16 with %s goes on where the server dropped it",
    async (manner) => {
      const server = await serveFile(Buffer.from(PCM).swap16(), L16, manner);
      server.state.dropAt = SECOND + 1;
      const { track, source } = await open(server.url, {}, 500);
      expectSame(await readPcm(source), PCM.subarray(SECOND / 2));
      expect([track.durationMs, source.isCutOff]).toEqual([3_000, false]);
    },
  );

  test("is jumped in without the part before", async () => {
    const pcm = Buffer.concat([Buffer.alloc(20 * SECOND), PCM]);
    const server = await serveFile(wavFile(pcm), "audio/wav", "ranges");
    expectSame(await readPcm((await open(server.url, {}, 20_000)).source), PCM);
    expect(server.state.starts).toEqual([0, 44 + 20 * SECOND]);
  });

  test("plays as it arrives if it is slow, and ends without being repeated", async () => {
    const finishes: (() => void)[] = [];
    const server = await listen(
      createServer((_, response) => {
        response.writeHead(200).write(WAV.subarray(0, -SECOND / 2));
        finishes.push(() => response.end(WAV.subarray(-SECOND / 2)));
      }),
    );
    const clock = new SteppedClock();
    const opening = open(server.url, { durationMs: 2_900 }, 0, clock);
    await clock.fire(2_000);
    const { track, source } = await opening;
    finishes[0]();
    expectSame(await readPcm(source), PCM);
    expect([track.durationMs, finishes.length]).toEqual([2_900, 1]);
  });
});

test("the player goes from one address to the next without a gap, and keeps what it was told", async () => {
  const interfaces = ["lo"];
  const dataDir = temporaryFolder();
  const output = new MemoryOutput();
  const device = await HostedDevice.start(speaker("Den", output), { interfaces });
  onTestFinished(() => device.close());
  async function start() {
    const client = await openClient({ interfaces, dataDir, alone: true, own: { resumesMusic: true } });
    onTestFinished(() => client.close());
    return client;
  }
  const [first, second, cover] = await Promise.all([
    serveFile(wavFile(PCM.subarray(0, 2.5 * SECOND)), "audio/x-wav", "ranges"),
    serveFile(Buffer.from(PCM.subarray(2.5 * SECOND)).swap16(), L16, "chunks"),
    serveFile(PNG, "text/plain", "a length"),
  ]);
  const reach = "network-and-loopback";
  const told = { title: "Song", artist: "Band", album: "Record" };
  const source = { kind: "url", url: first.url, reach, ...told, coverUrl: cover.url } as const;
  const app = await start();
  const ids = [(await app.devices.find({ query: "Den" })).id];

  const refused = { ...source, reach: "network" } as const;
  await expect(app.player.add({ sources: [refused], ids, place: "replace" })).rejects.toThrow("loopback");
  expect(first.state.starts).toEqual([]);
  expect(await app.player.inspect({ source })).toEqual({
    ...told,
    durationMs: 2_500,
    canSeek: true,
    trackCount: 1,
  });
  expect(await app.player.list()).toEqual([]);

  const sources = [source, { kind: "url", url: second.url, reach }] as const;
  await app.player.add({ sources: [...sources], ids, place: "replace", positionMs: 2_000 });
  await until(async () => (await app.player.find()).phase === "finished");
  expectSame(output.pcm, PCM.subarray(2 * SECOND));
  await app.close();

  const restarted = await start();
  expect((await restarted.player.find()).track).toMatchObject({ ...told, durationMs: 2_500 });
  const { id } = (await restarted.player.find()).track;
  expect(await restarted.player.cover({ track: id })).toBe(`data:image/png;base64,${PNG.toString("base64")}`);
});

// Stations and files on the web, from servers that misbehave as real ones do. Most send WAV, so every sample counts.
import { readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished } from "vitest";
import { probeUrl } from "../core/audio/radio/probe.ts";
import { urlTrack } from "../core/audio/url-track.ts";
import { noise, STEREO, wavFile } from "../core/testing/audio.ts";
import { temporaryFolder } from "../core/testing/folder.ts";
import { icyBlock } from "../core/testing/icy.ts";
import { makeCertificate } from "./support/certificate.ts";
import { test } from "./support/fixtures.ts";
import { isInstalled } from "./support/processes.ts";
import { ffmpeg, listen, pitchOf, readPcm, SteppedClock, tone, until } from "./support/radio.ts";

const SECOND = 176_400;
const PCM = noise(3);
const WAV = wavFile(PCM);
const STATION = { "Content-Type": "audio/wav", "icy-name": "Test FM" };
const hasFfmpeg = isInstalled("ffmpeg");

const serve = (listener: RequestListener) => listen(createServer(listener));
const serveRaw = (answer: string | Buffer) =>
  listen(createTcpServer((socket) => socket.resume().write(answer)));
/** Answers each request in its own way, and all further ones as the last. */
const serveInTurn = (...listeners: RequestListener[]) =>
  serve((request, response) => (listeners.length > 1 ? listeners.shift() : listeners[0])(request, response));
const servePaths = (paths: Record<string, RequestListener>) =>
  serve((request, response) => (paths[request.url] ?? status(404))(request, response));

const status =
  (code: number, headers = {}) =>
  (_, response) =>
    response.writeHead(code, headers).end();
const file =
  (body: string | Buffer, type = "application/octet-stream") =>
  (_, response) =>
    response.setHeader("Content-Type", type).end(body);
const onAir =
  (bytes = WAV, headers = {}) =>
  (_, response) =>
    response.writeHead(200, { ...STATION, ...headers }).write(bytes);
const dropping =
  (bytes: Buffer, headers: object = STATION) =>
  (request, response) =>
    response.writeHead(200, headers).write(bytes, () => request.socket.end());
const hanging = () => {};

async function open(url: string, { clock = new SteppedClock(), fromMs = 0 } = {}) {
  const source = await urlTrack(url, { title: "Radio" }, clock).open(fromMs);
  onTestFinished(() => source.close());
  const warnings: string[] = [];
  source.warned.on((warning) => warnings.push(warning));
  return { source, warnings, clock };
}

const failureOf = (opening: Promise<unknown>) => opening.then(expect.unreachable, (error) => error);
const expectSame = (actual: Buffer, ...expected: Buffer[]) => {
  expect(actual.length).toBe(Buffer.concat(expected).length);
  expect(actual.equals(Buffer.concat(expected))).toBe(true);
};

describe("an address", () => {
  test.for<[string, RequestListener, RegExp]>([
    ["a missing page", status(404), /^Radio was not found \(404\)/],
    ["a locked one", status(401), /needs a user name and password/],
    ["a failing server", status(503), /answered 503 \(Service Unavailable\)/],
    ["a web page", file("\n<!doctype html><p>Listen live", "text/html"), /is a web page/],
    ["text", file('{"error":1}', "application/json"), /is text/],
    ["a logo", file(Buffer.alloc(9), "image/png"), /is a picture/],
    ["nothing", file("", "audio/mpeg"), /is empty/],
    ["a loop of redirects", status(302, { Location: "/" }), /redirects more than 10 times/],
    ["a redirect to a file", status(302, { Location: "file:///song.wav" }), /no http/],
    ["a playlist of files", file("file:///song.wav\nC:\\song.wav"), /no http/],
    ["a playlist of itself", file("#EXTM3U\n/\n/\n/"), /more than 5 playlists/],
    ["an empty playlist", file("[playlist]\nNumberOfEntries=0"), /empty playlist/],
    ["an endless playlist", onAir(Buffer.alloc(2 ** 21, "#EXTM3U\n")), /too large/],
  ])("that leads to %s says so, and hangs up", async ([, listener, message]) => {
    const server = await serve(listener);
    expect((await failureOf(open(server.url))).message).toMatch(message);
    await until(() => server.sockets.size === 0);
  });

  test("takes its password to no other server, and shows it nowhere", async () => {
    const logins = [];
    const noting = (listener) => (request, response) => {
      logins.push(request.headers.authorization);
      listener(request, response);
    };
    const other = await serve(noting(status(403)));
    const server = await serveInTurn(
      noting(status(301, { Location: "/list" })),
      noting(file("#EXTM3U\nlive")),
      noting(status(307, { Location: other.url })),
    );
    const track = urlTrack(`http://me:s%40cret@${server.host}/jazz?key=cret`);
    const { message } = await failureOf(track.open(0));
    expect(logins).toEqual([...Array(3).fill(`Basic ${btoa("me:s@cret")}`), undefined]);
    expect([track.title, message]).toEqual(["jazz", `${server.host}/jazz answered 403 (Forbidden).`]);
  });

  const HANGS = [
    ["before its headers", "http", ""],
    ["in the TLS handshake", "https", ""],
    ["in its headers", "http", "ICY 200 OK\r\nicy-na"],
    ["before any sound", "http", "ICY 200 OK\r\n\r\n"],
    [
      "after a little sound",
      "http",
      Buffer.concat([Buffer.from("ICY 200 OK\r\n\r\n"), WAV.subarray(0, SECOND)]),
    ],
  ];

  test.for(HANGS)("whose server hangs %s fails after 12 s, or when cancelled", async ([, scheme, answer]) => {
    const server = await serveRaw(answer);
    const clock = new SteppedClock();
    for (const code of ["timeout", "cancelled"]) {
      const cancel = new AbortController();
      const failure = failureOf(
        urlTrack(`${scheme}://${server.host}`, { title: "Radio" }, clock).open(0, cancel.signal),
      );
      await until(() => server.sockets.size === 1);
      if (code === "timeout") await clock.fire(12_000);
      else cancel.abort();
      expect(await failure).toMatchObject({ code });
      await until(() => server.sockets.size === 0 && clock.timers.size === 0);
    }
  });

  test("plays the first entry of its playlist that works", async () => {
    let isHanging = false;
    const server = await servePaths({
      "/": file("[playlist]\nFile1=gone\nFile2=hangs\nFile3=picture\nFile4=more.m3u", "audio/x-scpls"),
      "/hangs": () => (isHanging = true),
      "/picture": file(Buffer.alloc(2_000, 1)),
      "/more.m3u": file("live", "audio/mpeg"),
      "/live": onAir(),
    });
    const clock = new SteppedClock();
    const opening = open(server.url, { clock });
    await until(() => isHanging);
    await clock.fire(4_000);
    expectSame(await readPcm((await opening).source, 2), PCM.subarray(0, 2 * SECOND));
  });

  test("is probed by its headers", async () => {
    const station = await serveRaw(
      Buffer.from("ICY 200 OK\nicy-name:Café\nContent-Type:audio/mpeg\n\n", "latin1"),
    );
    const server = await servePaths({ "/list": file(`${station.url}/;`), "/song": file(WAV, "audio/wav") });
    expect(await probeUrl(new URL(`${server.url}/list`))).toEqual({
      url: new URL(`${station.url}/;`),
      mimeType: "audio/mpeg",
      stationName: "Café",
      isEndless: true,
    });
    expect(await probeUrl(new URL(`${server.url}/song`))).toMatchObject({ isEndless: false });
    await until(() => station.sockets.size + server.sockets.size === 0);
  });

  test.runIf(isInstalled("openssl"))("with HTTPS needs a trusted certificate", async ({ sandbox }) => {
    const { key, cert } = makeCertificate(sandbox.dataDir);
    const server = await listen(
      createHttpsServer({ key: readFileSync(key), cert: readFileSync(cert) }, file(WAV)),
    );
    const url = `https://${server.host}`;
    expect((await failureOf(open(url))).message).toMatch(/certificate is not trusted/);

    // Node reads the certificates that it trusts only as it starts.
    const script = `import { urlTrack } from "./core/audio/url-track.ts";
      const source = await urlTrack("${url}").open(0);
      let length = 0;
      for (let read; (read = await source.read(9_999)).length > 0; ) length += read.length;
      console.log(length);`;
    const node = [process.execPath, "--import", "tsx", "--input-type=module", "--eval", script];
    const { stdout, stderr } = await sandbox.run(node, { env: { NODE_EXTRA_CA_CERTS: cert } });
    expect(Number(stdout), stderr).toBe(PCM.length / 2);
  });
});

describe("a file", () => {
  const CUT = 44 + SECOND;
  const HEADERS = { "Content-Length": WAV.length, ETag: "a" };
  const rest = (etag: string) => (request, response) => {
    const from = parseInt(request.headers.range.slice("bytes=".length));
    const range = `bytes ${from}-${WAV.length - 1}/${WAV.length}`;
    response.writeHead(206, { "Content-Range": range, ETag: etag }).end(WAV.subarray(from));
  };

  test.for<[string, RequestListener]>([
    ["a length", file(WAV)],
    ["chunks", (_, response) => response.writeHead(200).end(WAV)],
    ["a station's name", (_, response) => response.setHeader("icy-name", "Archive").end(WAV)],
  ])("with %s starts where it is asked to, and ends", async ([, listener]) => {
    const { source } = await open((await serveInTurn(listener, hanging)).url, { fromMs: 1_000 });
    expectSame(await readPcm(source), PCM.subarray(SECOND));
    expect([source.isCutOff, await source.read(1)]).toEqual([false, new Float32Array()]);
  });

  test("goes on where its connection broke", async () => {
    const { source } = await open(
      (await serveInTurn(dropping(WAV.subarray(0, CUT), HEADERS), rest("a"))).url,
    );
    expectSame(await readPcm(source), PCM);
    expect(source.isCutOff).toBe(false);
  });

  test.for<[string, object, RequestListener]>([
    ["gives a whole other version", HEADERS, file(WAV)],
    ["has another version", HEADERS, rest("b")],
    ["gave no length, and now has less", {}, (_, response) => response.end(WAV.subarray(0, CUT / 2))],
  ])("is cut off if the server %s", async ([, headers, again]) => {
    const { source } = await open((await serveInTurn(dropping(WAV.subarray(0, CUT), headers), again)).url);
    expectSame(await readPcm(source), PCM.subarray(0, SECOND));
    expect(source.isCutOff).toBe(true);
  });

  test("is followed by the next in its playlist", async () => {
    const server = await servePaths({ "/": file("a.wav\ngone.wav\na.wav\ngone.wav"), "/a.wav": file(WAV) });
    const { source, warnings } = await open(server.url);
    expectSame(await readPcm(source), PCM, PCM);
    expect(warnings).toEqual([expect.stringContaining("not found")]);
  });
});

describe("a station", () => {
  /** Its header promises more than comes. */
  const LIVE = wavFile(noise(4)).subarray(0, WAV.length);

  test("waits for two seconds of sound", async () => {
    let send;
    const server = await serve((request, response) => {
      onAir(LIVE.subarray(0, SECOND))(request, response);
      send = (bytes: Buffer) => response.write(bytes);
    });
    const clock = new SteppedClock();
    let isOpen = false;
    const opening = open(server.url, { clock }).finally(() => (isOpen = true));
    await clock.pending(8_000);
    expect(isOpen).toBe(false);
    send(LIVE.subarray(SECOND));
    expect((await opening).source).toMatchObject({ tags: { album: "Test FM" }, totalFrames: undefined });
  });

  test("is reached again after a drop, from its playlist but without the jingle", async () => {
    const station = await serveInTurn(dropping(LIVE), onAir(LIVE));
    const server = await servePaths({ "/": file(`jingle.wav\n${station.url}`), "/jingle.wav": file(WAV) });
    const { source, warnings } = await open(server.url);
    expectSame(await readPcm(source, 8), PCM, PCM, PCM.subarray(0, 2 * SECOND));
    expect(warnings).toEqual(["The connection to Radio was lost. Joynery is connecting again."]);
    source.close();
    await until(() => station.sockets.size + server.sockets.size === 0);
  });

  test("tells of a stall after 8 s, and is reached again", async () => {
    const { source, warnings, clock } = await open((await serve(onAir(LIVE))).url, { fromMs: 60_000 });
    const { tags } = source;
    const before = await readPcm(source, 3);
    await clock.fire(8_000);
    await until(() => warnings.length > 0);
    expectSame(Buffer.concat([before, await readPcm(source, 1)]), PCM, PCM.subarray(0, SECOND));
    expect(warnings).toEqual(["Radio has sent nothing for 8 seconds. Joynery is connecting again."]);
    expect(source.tags).toBe(tags);
  });

  test("is tried less and less often, and given up after a minute", async () => {
    const { source, warnings, clock } = await open((await serveInTurn(dropping(LIVE), status(404))).url);
    const failure = failureOf(readPcm(source));
    for (const ms of [500, 1_000, 2_000, 4_000, ...Array(7).fill(8_000)]) await clock.fire(ms);
    expect((await failure).message).toMatch(/^Radio did not come back within a minute\. Radio was not found/);
    expect([warnings.length, clock.timers.size]).toEqual([1, 0]);
  });

  test.for(["sending", "reconnecting"])("ends at once when closed while %s", async (state) => {
    const server = await serveInTurn(state === "sending" ? onAir(LIVE) : dropping(LIVE), hanging);
    const { source, warnings, clock } = await open(server.url);
    await readPcm(source, 3);
    const reading = source.read(1);
    await until(() => state === "sending" || warnings.length > 0);
    source.close();
    expect(await reading).toHaveLength(0);
    await until(() => server.sockets.size === 0 && clock.timers.size === 0);
  });
});

describe.runIf(hasFfmpeg)("compressed sound", () => {
  test.for([
    ["MP3", "audio/mpeg", "-q:a 2 -id3v2_version 0 -write_xing 0 -f mp3"],
    ["AAC", "audio/aacp", "-f adts"],
  ])("in %s from an old Shoutcast has its titles where the songs change", async ([, type, encoding]) => {
    const songs = [tone(440, 3, encoding), tone(880, 12, encoding)];
    const audio = Buffer.concat(songs).subarray(100);
    const answer = [
      Buffer.from(`ICY 200 OK\r\ncontent-type:${type}\r\nicy-name:FM\r\nicy-metaint:512\r\n\r\n`),
    ];
    for (let at = 0; at < audio.length - 512; at += 512) {
      const title = at + 512 < songs[0].length ? "Björk - Low" : "High";
      answer.push(audio.subarray(at, at + 512), icyBlock(`StreamTitle='${title}';`, "latin1"));
    }
    const { source } = await open((await serveRaw(Buffer.concat(answer))).url);
    const { tags } = source;
    expect(tags).toEqual({ artist: "Björk", title: "Low", album: "FM" });
    expect(pitchOf(await readPcm(source, 2.7))).toBeCloseTo(440, -2);
    expect(source.tags).toBe(tags);
    await readPcm(source, 0.7);
    expect(source.tags).toEqual({ title: "High", album: "FM" });
    expect(pitchOf(await readPcm(source, 1))).toBe(880);
  });

  test("keeps its pitch when the station comes back in another format", async () => {
    const headers = { ...STATION, "Content-Type": "audio/mpeg" };
    const server = await serveInTurn(
      dropping(tone(440, 3, "-f mp3"), headers),
      onAir(tone(880, 6, "-ac 1 -ar 22050 -f mp3"), headers),
    );
    const { source } = await open(server.url);
    await readPcm(source, 3.5);
    expect([source.format, pitchOf(await readPcm(source, 1))]).toMatchObject([STEREO, 880]);
  });

  test.for(["mpegts", "fmp4"])("in HLS with %s plays to its end, or on as it grows", async (type) => {
    const folder = temporaryFolder();
    const layout = `-hls_time 2 -hls_list_size 0 -hls_segment_type ${type} -master_pl_name all.m3u8`;
    ffmpeg(`-f lavfi -i sine=d=14 -ac 2 -c:a aac -b:a 128k -f hls ${layout} ${folder}/part.m3u8`);
    const whole = readFileSync(join(folder, "part.m3u8"), "utf8");
    const playlists = [whole, whole.split("#EXTINF").slice(0, 5).join("#EXTINF"), whole];
    const server = await serve(({ url }, response) =>
      response.end(url === "/part.m3u8" ? playlists.shift() : readFileSync(join(folder, url))),
    );
    const recording = await readPcm((await open(`${server.url}/all.m3u8`)).source);
    expect([recording.length / SECOND, pitchOf(recording)]).toEqual([expect.closeTo(14, 0), 440]);

    const clock = new SteppedClock();
    const opening = open(`${server.url}/all.m3u8`, { clock });
    await clock.fire(1_000);
    const { source } = await opening;
    expect(pitchOf(await readPcm(source, 10))).toBe(440);
  });
});

// Files and downloads, over real sockets on the loopback interface.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { fileTrack } from "../core/audio/file-track.ts";
import { bufferTrack, pipeTrack } from "../core/audio/track.ts";
import { urlTrack } from "../core/audio/url-track.ts";
import { JoyneryError } from "../core/base/errors.ts";
import { Controller } from "../core/controller/controller.ts";
import { systemClock } from "../core/net/clock.ts";
import { download } from "../core/simulator/allplay/download.ts";
import { thumbnailOf, toItem, urlOf, viewOfItem } from "../core/services/allplay/items.ts";
import { allPlaySpeaker } from "../core/simulator/allplay.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { noise, STEREO, wavFile } from "../core/testing/audio.ts";
import { temporaryFolder } from "../core/testing/folder.ts";
import { watchClient } from "../core/testing/device-clients.ts";
import { failure, test } from "./support/cli.ts";
import { isInstalled } from "./support/processes.ts";

const ON_LOOPBACK = { interfaces: ["lo"] };
const LOOPBACK = [{ name: "lo", address: "127.0.0.1", netmask: "255.0.0.0", loopback: true }];
const PATIENT = { timeout: 10_000 };
const PNG = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>';

function fileWith(name, content, folder = temporaryFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function serve(answer) {
  const server = createServer(answer);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

async function setUp(options = {}, controllerOptions = {}) {
  const spec = allPlaySpeaker(systemClock, "Den", options);
  const device = await HostedDevice.start(spec, ON_LOOPBACK);
  const controller = await Controller.start({ ...ON_LOOPBACK, ...controllerOptions });
  onTestFinished(() => controller.close().then(() => device.close()));
  const { id } = await controller.find("Den", 10_000);
  const run = (command) => controller.clients.run("allplay", id, command);
  return { controller, id, run, speakerPlayer: spec.player };
}

test("a speaker downloads a file bit for bit, which is served only while it is in the playlist", async () => {
  const { run, speakerPlayer } = await setUp();
  const content = wavFile(noise(5));
  const files = ["a.wav", "b.wav"].map((title) => ({ title, path: fileWith(title, content) }));
  await run({ kind: "play-files", files });
  await vi.waitFor(() => expect(speakerPlayer.phase).toBe("PLAYING"), 5_000);
  expect([content.equals(speakerPlayer.recording.bytes), speakerPlayer.recording.durationMs]).toEqual([
    true,
    5_000,
  ]);

  // As another controller would do.
  const [first, second] = speakerPlayer.items.map(urlOf);
  speakerPlayer.setPlaylist(speakerPlayer.items.slice(1), 0);
  await expect.poll(async () => (await fetch(first, { method: "HEAD" })).status).toBe(404);
  expect((await fetch(second, { method: "HEAD" })).status).toBe(200);
  await run({ kind: "clear" });
  await expect(fetch(second)).rejects.toThrow();

  const notes = [{ title: "notes.mp3", path: fileWith("notes.mp3", "Dear diary") }];
  await expect(run({ kind: "add-files", files: notes })).rejects.toThrow("notes.mp3 is not audio");
});

test("files that are played join the playlist, and one that is put back is served again", async () => {
  const { controller, id, run, speakerPlayer } = await setUp();
  const seen = await watchClient(controller, "allplay", id);
  const content = wavFile(noise(5));
  for (const title of ["a.wav", "b.wav"]) {
    await run({ kind: "play-files", files: [{ title, path: fileWith(title, content) }] });
  }
  expect([seen.view.playlist.map(({ title }) => title), speakerPlayer.index]).toEqual([
    ["a.wav", "b.wav"],
    1,
  ]);
  const [{ key }] = seen.view.playlist;
  await run({ kind: "clear" });
  await run({ kind: "undo", item: key });
  expect(speakerPlayer.items).toHaveLength(2);
  for (const url of speakerPlayer.items.map(urlOf)) {
    expect(content.equals(Buffer.from(await (await fetch(url)).arrayBuffer()))).toBe(true);
  }
});

test("a folder is played with its cover, and a bad file in it is named", async () => {
  const { controller, id, run, speakerPlayer } = await setUp();
  const seen = await watchClient(controller, "allplay", id);
  const path = temporaryFolder();
  for (const name of ["10.wav", "2.wav"]) fileWith(name, wavFile(noise(5)), path);
  fileWith("3.mp3", "Dear diary", path);
  fileWith("cover.png", PNG, path);
  await run({ kind: "play-files", files: [{ path, title: basename(path) }] });
  expect(seen.view.playlist.map(({ title }) => title)).toEqual(["2.wav", "10.wav"]);
  expect(seen.view.problem).toContain("3.mp3 is not audio");
  const cover = await fetch(thumbnailOf(speakerPlayer.items[0]));
  expect([cover.headers.get("content-type"), Buffer.from(await cover.arrayBuffer())]).toEqual([
    "image/png",
    PNG,
  ]);
  await expect.poll(() => seen.view.cover, PATIENT).toMatch(/^data:image\/png/);
});

test("a pipe is played whole, and a track that cannot be decoded is named with the decoder's words", async () => {
  const warnings = [];
  const { controller, id, speakerPlayer } = await setUp({}, { warn: (message) => warnings.push(message) });
  const pcm = noise(0.8);
  const good = bufferTrack(pcm, STEREO, "Good");
  const refusal = new JoyneryError("unsupported-audio", "Bad needs ffmpeg.");
  const bad = { ...good, title: "Bad", open: () => Promise.reject(refusal) };
  let heard;
  speakerPlayer.changed.on(() => (heard = speakerPlayer.recording?.bytes ?? heard));
  expect(await controller.player.play([bad, pipeTrack(await good.open(0), "Pipe")], [id])).toBe("finished");
  expect([heard.subarray(44).equals(pcm), warnings]).toEqual([true, ["Bad needs ffmpeg."]]);
  await expect(controller.player.play([bad], [id])).rejects.toThrow("Bad needs ffmpeg.");
});

test("a playlist behind an address is resolved, and playing it again adds nothing", async () => {
  const { controller, id, run, speakerPlayer } = await setUp();
  const origin = await serve(({ url }, response) =>
    response
      .setHeader("icy-name", "Jazz FM")
      .end(url === "/listen.pls" ? `[playlist]\nFile1=${origin}/live\n` : wavFile(noise(5))),
  );
  await run({ kind: "play-url", url: `${origin}/listen.pls` });
  await run({ kind: "play-url", url: `${origin}/listen.pls` });
  expect(speakerPlayer.items.map(urlOf)).toEqual([`${origin}/live`]);
  expect(speakerPlayer.items.map(viewOfItem)).toMatchObject([{ title: "Jazz FM" }]);
  const playing = controller.player.play([urlTrack(`${origin}/live`)], [id]);
  await expect.poll(() => controller.player.state.track.title, PATIENT).toBe("Jazz FM");
  await Promise.all([controller.player.stop(), playing]);
});

test("an address with a reach comes only through this computer, with its length and its cover", async () => {
  const { controller, id, speakerPlayer } = await setUp();
  const content = wavFile(noise(5));
  const origin = await serve(({ url }, response) => response.end(url === "/cover" ? PNG : content));
  const track = urlTrack(`${origin}/a.wav`, { reach: "network-and-loopback", coverUrl: `${origin}/cover` });
  const playing = controller.player.play([track], [id]);
  await expect.poll(() => speakerPlayer.phase, PATIENT).toBe("PLAYING");
  const [item] = speakerPlayer.items;
  expect(`${urlOf(item)} ${thumbnailOf(item)}`).not.toContain(`${origin}/`);
  expect([viewOfItem(item).durationMs, content.equals(speakerPlayer.recording.bytes)]).toEqual([5_000, true]);
  expect(Buffer.from(await (await fetch(thumbnailOf(item))).arrayBuffer())).toEqual(PNG);
  await Promise.all([controller.player.stop(), playing]);
});

test("after a restart a file is served at the same address, before the speaker is found", async () => {
  const kept = { dataDir: temporaryFolder(), resumesMusic: true };
  const { controller, run, speakerPlayer } = await setUp({}, kept);
  const content = wavFile(noise(1));
  await run({ kind: "add-files", files: [{ title: "a.wav", path: fileWith("a.wav", content) }] });
  const [url] = speakerPlayer.items.map(urlOf);
  await controller.close();
  await expect(fetch(url)).rejects.toThrow();
  const restarted = await Controller.start({ ...ON_LOOPBACK, ...kept, searches: false });
  onTestFinished(() => restarted.close());
  expect(content.equals(Buffer.from(await (await fetch(url)).arrayBuffer()))).toBe(true);
});

test("a thumbnail at the speaker's own address is shown", async () => {
  const { controller, id, speakerPlayer } = await setUp();
  const origin = await serve((_, response) => response.end(SVG));
  speakerPlayer.setPlaylist([toItem(`${origin}/song`, { title: "Song" }, `${origin}/cover`)], 0);
  const seen = await watchClient(controller, "allplay", id);
  await expect.poll(() => seen.view.cover).toBe(`data:image/svg+xml;base64,${btoa(SVG)}`);
});

test("the simulated speaker fetches only audio, over http, on its own network, without redirects", async () => {
  const asked = [];
  const origin = await serve(({ url }, response) => {
    asked.push(url);
    response.writeHead({ "/moved": 302, "/gone": 404 }[url] ?? 200, { Location: "/target" }).end("Hello");
  });
  const fetching = (url, adapters = LOOPBACK) => download(url, adapters, new AbortController().signal);
  await expect(fetching(`${origin.replace("http", "https")}/a`)).rejects.toThrow("only over http");
  await expect(fetching(`${origin}/a`, [])).rejects.toThrow("on its own network");
  await expect(fetching(`${origin}/moved`)).rejects.toThrow("redirect");
  await expect(fetching(`${origin}/gone`)).rejects.toThrow("HTTP 404");
  await expect(fetching(`${origin}/text`)).rejects.toThrow("not audio");
  expect(asked).toEqual(["/moved", "/gone", "/text"]);
});

test.skipIf(!isInstalled("ffmpeg"))(
  "what ffmpeg encodes is known by its content, and is played",
  async () => {
    const { controller, id, speakerPlayer } = await setUp();
    const source = fileWith("source.wav", wavFile(noise(0.3)));
    const types = { mp3: "audio/mpeg", flac: "audio/flac", ogg: "audio/ogg", ipod: "audio/mp4" };
    const tracks = [];
    for (const [format, mimeType] of Object.entries(types)) {
      const path = join(temporaryFolder(), "upload");
      execFileSync("ffmpeg", ["-v", "error", "-i", source, "-metadata", "title=Rüm", "-f", format, path]);
      tracks.push(await fileTrack(path));
      const durationMs = expect.closeTo(300, -2.3);
      expect(tracks.at(-1), format).toMatchObject({ title: "Rüm", durationMs, source: { mimeType } });
    }
    const heard = new Set();
    speakerPlayer.changed.on(() => speakerPlayer.recording && heard.add(speakerPlayer.recording.bytes));
    expect(await controller.player.play(tracks, [id])).toBe("finished");
    expect([...heard]).toEqual(tracks.map(({ source }) => readFileSync(source.path)));
  },
);

test.skipIf(!isInstalled("ffmpeg"))(
  "what the speaker does not list is converted, and WMA that it lists is not",
  async () => {
    const { controller, id, speakerPlayer } = await setUp({
      capabilities: ["audio/wav", "audio/mp4", "audio/ogg", "audio/x-ms-wma"],
    });
    const wav = wavFile(noise(0.3));
    const source = fileWith("source.wav", wav);
    const paths = [
      ["a.flac", "flac"],
      ["b.m4a", "alac"],
      ["c.opus", "libopus"],
      ["d.wma", "wmav2"],
    ].map(([name, codec]) => {
      const path = join(temporaryFolder(), name);
      execFileSync("ffmpeg", ["-v", "error", "-i", source, "-c:a", codec, path]);
      return path;
    });
    const heard = new Set();
    speakerPlayer.changed.on(() => speakerPlayer.recording && heard.add(speakerPlayer.recording.bytes));
    const tracks = await Promise.all(paths.map((path) => fileTrack(path)));
    expect(await controller.player.play(tracks, [id])).toBe("finished");
    const [flac, alac, opus, wma] = heard;
    expect([flac.equals(wav), alac.equals(wav), wma.equals(readFileSync(paths[3]))]).toEqual([
      true,
      true,
      true,
    ]);
    expect([opus.toString("latin1", 0, 4), opus.length]).toEqual(["RIFF", 44 + 0.3 * 192_000]);
  },
);

test.skipIf(!isInstalled("ffmpeg"))("a file that goes as it is says so if it is cut off", async () => {
  const warnings = [];
  const { controller, id } = await setUp({}, { warn: (message) => warnings.push(message) });
  const source = fileWith("source.wav", wavFile(noise(1)));
  const tracks = [];
  for (const format of ["flac", "mp3", "wav"]) {
    const whole = join(temporaryFolder(), `whole.${format}`);
    execFileSync("ffmpeg", ["-v", "error", "-i", source, whole]);
    const bytes = readFileSync(whole);
    const cut = fileWith(`cut.${format}`, bytes.subarray(0, bytes.length / 3));
    tracks.push(await fileTrack(whole), await fileTrack(cut));
  }
  await controller.player.play(tracks, [id]);
  const expected = ["flac", "mp3", "wav"].map(
    (format) => `cut.${format} is cut off. What there is of it is played.`,
  );
  await expect.poll(() => warnings, PATIENT).toEqual(expected);
});

test.skipIf(!isInstalled("ffmpeg"))(
  "an Opus station is converted, and let go of when it is removed",
  async () => {
    const { run, speakerPlayer } = await setUp();
    const opus = execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "sine=d=20", "-f", "opus", "-"]);
    const listeners = new Set();
    const origin = await serve((_, response) => {
      listeners.add(response.on("close", () => listeners.delete(response)));
      response.writeHead(200, { "Content-Type": "application/ogg", "icy-name": "Station" }).write(opus);
    });
    await run({ kind: "play-url", url: `${origin}/live` });
    await expect.poll(() => speakerPlayer.phase, PATIENT).toBe("PLAYING");
    expect(speakerPlayer.recording.bytes.toString("latin1", 0, 4)).toBe("RIFF");
    await run({ kind: "clear" });
    await expect.poll(() => listeners.size, PATIENT).toBe(0);
  },
);

test("play and volume work from the command line", async ({ start, json, joynery }) => {
  // On a busy machine, a shorter track can be over before the command has seen it play.
  const content = wavFile(noise(1.5));
  const origin = await serve(({ url }, response) => {
    response.statusCode = url === "/live.wav" ? 200 : 404;
    response.end(content);
  });
  await start("simulate", "allplay", "--name", "Den");
  expect(await json(["play", fileWith("a.wav", content), `${origin}/live.wav`, "--to", "Den"])).toMatchObject(
    {
      speakers: ["Den"],
      played: [{ title: "a.wav", seconds: 1.5 }, { title: "live.wav" }],
    },
  );
  expect(await joynery(["play", `${origin}/gone.mp3`, "--to", "Den"])).toEqual(
    failure(1, "Den could not play gone.mp3 (the answer was HTTP 404)."),
  );
  const partly = await joynery(["play", `${origin}/live.wav`, `${origin}/gone.mp3`, "--to", "Den", "--json"]);
  expect([partly.status, JSON.parse(partly.stdout).played]).toMatchObject([1, [{ title: "live.wav" }]]);
  expect(await json(["volume", "Den", "15", "--mute"])).toMatchObject({ volume: 15, mute: true });
});

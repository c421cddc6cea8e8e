// Other people's DLNA controllers against `joynery serve --dlna`. Each of the three, and the speaker, is a host of its own.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import send from "send";
import { expect } from "vitest";
import { hasGupnp } from "../../build/tools.mjs";
import { speaker } from "../../core/simulator/devices.ts";
import { MemoryOutput, wavFile } from "../../core/testing/audio.ts";
import { BYTES_PER_SECOND, seconds } from "../../core/testing/music-house.ts";
import { ffmpeg } from "../support/encoded.ts";
import { test } from "../support/fixtures.ts";
import { hasLan, hasReference } from "../support/lan.ts";
import { isInstalled, JOYNERY } from "../support/processes.ts";

const upnpClientPython = process.env.JOYNERY_TEST_UPNP_CLIENT_PYTHON;
const canCast = hasLan && isInstalled("ffmpeg");
const ROOM = "Den & <Küche>";

const script = (name) => fileURLToPath(new URL(name, import.meta.url));

async function serveFlac(sandbox, files) {
  const root = sandbox.folder();
  for (const [name, pcm] of Object.entries(files)) {
    writeFileSync(join(root, "in.wav"), wavFile(pcm));
    ffmpeg("-i", join(root, "in.wav"), join(root, name));
  }
  const server = createServer((request, response) => send(request, request.url, { root }).pipe(response));
  await once(server.listen(0, "10.77.0.1"), "listening");
  sandbox.defer(() => server.close().closeAllConnections());
  return `http://10.77.0.1:${server.address().port}`;
}

const gupnp = () => ["/usr/bin/python3", script("dlna-gupnp.py"), "eth0"];

/** Resolves when the controller has found the room, and has heard its first event. */
async function findRoom(controllerOn, { lan, sandbox }) {
  const [computer, phone] = [await lan.addHost(), await lan.addHost()];
  const serve = computer.start([...JOYNERY, "serve", "--dlna"]);
  const controller = phone.start([...controllerOn(phone), ROOM]);
  const web = await serveFlac(sandbox, { "short.flac": seconds(0, 1), "long.flac": seconds(10, 40) });

  const answers = createInterface(controller.child.stdout)[Symbol.asyncIterator]();
  async function ask(...request) {
    if (request.length > 0) controller.child.stdin.write(`${JSON.stringify(request)}\n`);
    const { value, done } = await answers.next();
    if (done) throw new Error(`The controller has ended:\n${controller.stderr}\n${serve.stderr}`);
    return JSON.parse(value);
  }
  const hears = (events) => expect.poll(() => ask("heard"), { timeout: 20_000 }).toMatchObject(events);
  const joynery = (...args) => computer.start([...JOYNERY, ...args]);
  expect(await ask()).toMatch(/^uuid:/);
  await hears({ state: "NO_MEDIA_PRESENT" });
  return { ask, hears, joynery, serve, web };
}

async function castWith(controllerOn, { lan, here, sandbox }) {
  const output = new MemoryOutput();
  await here.device(speaker(ROOM, output));
  const { ask, hears, joynery, serve, web } = await findRoom(controllerOn, { lan, sandbox });

  await ask("cast", `${web}/short.flac`, "Short");
  await expect.poll(() => output.pcm.length, { timeout: 20_000 }).toBe(BYTES_PER_SECOND);
  expect(output.pcm.equals(seconds(0, 1))).toBe(true);
  await hears({ state: "STOPPED", title: "Short" });

  await ask("cast", `${web}/long.flac`, "First");
  await hears({ state: "PLAYING", title: "First" });
  await ask("cast", `${web}/long.flac`, "Rock & <Röll>");
  await hears({ state: "PLAYING", title: "Rock & <Röll>" });
  await ask("pause");
  await hears({ state: "PAUSED_PLAYBACK" });
  await ask("seek", 29);
  expect(await ask("position")).toBe(29);
  const status = joynery("status", "--json");
  await status.exited;
  expect(JSON.parse(status.stdout)).toMatchObject([{ phase: "paused", track: { title: "Rock & <Röll>" } }]);
  await ask("play");
  await hears({ state: "STOPPED" });
  expect(output.pcm.subarray(-BYTES_PER_SECOND).equals(seconds(39, 40))).toBe(true);

  await ask("volume", 25);
  await hears({ volume: 25 });
  await joynery("volume", ROOM, "+5").printed(/\b30\b/);
  await hears({ volume: 30 });
  expect(await serve.stop("SIGTERM")).toBe(0);
}

test.runIf(canCast && hasGupnp())(
  "GUPnP finds a room, plays FLAC bit for bit, pauses, seeks, sets the volume and hears events",
  ({ lan, here, sandbox }) => castWith(gupnp, { lan, here, sandbox }),
);

test.runIf(canCast && upnpClientPython)(
  "async_upnp_client does the same, in the way of Home Assistant",
  ({ lan, here, sandbox }) =>
    castWith(({ address }) => [upnpClientPython, script("dlna-home-assistant.py"), address], {
      lan,
      here,
      sandbox,
    }),
);

test.runIf(canCast && hasGupnp() && hasReference("SinkService"))(
  "SinkService plays a cast bit for bit, and the cast stops when it is killed",
  async ({ lan, sandbox }) => {
    const sink = await lan.startReference("SinkService", "-Dfile:out.pcm", ROOM);
    const { ask, hears, web } = await findRoom(gupnp, { lan, sandbox });
    const played = () => readFileSync(join(sink.cwd, "out.pcm"));

    await ask("cast", `${web}/short.flac`, "Short");
    await expect.poll(() => played().length, { timeout: 20_000 }).toBe(BYTES_PER_SECOND);
    expect(played().equals(seconds(0, 1))).toBe(true);
    await hears({ state: "STOPPED", title: "Short" });

    await ask("cast", `${web}/long.flac`, "Long");
    await hears({ state: "PLAYING", title: "Long" });
    await ask("volume", 25);
    await hears({ volume: 25 });
    await sink.stop("SIGKILL");
    await hears({ state: "STOPPED" });
  },
);

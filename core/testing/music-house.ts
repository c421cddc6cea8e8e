import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { HostOptions } from "../app/app-host.ts";
import { sleep } from "../net/clock.ts";
import { allPlaySpeaker } from "../simulator/allplay.ts";
import { speaker } from "../simulator/devices.ts";
import { MemoryOutput, noise, wavFile } from "./audio.ts";
import { temporaryFolder } from "./folder.ts";
import { MemoryWeb } from "./memory-web.ts";
import { World } from "./world.ts";

interface HouseOptions extends HostOptions {
  /** The app can offer files to AllPlay speakers. */
  readonly servesFiles?: boolean;
}

export const BYTES_PER_SECOND = 176_400;
let allNoise: Buffer | undefined;

/** A stretch of 40 seconds of noise that never repeats. */
export function seconds(from: number, to: number): Buffer {
  allNoise ??= noise(40);
  return allNoise.subarray(from * BYTES_PER_SECOND, to * BYTES_PER_SECOND);
}

/** The app with speakers that record what they play, and AllPlay speakers on which everything lasts a minute. */
export async function musicHouse(
  names: readonly string[],
  { servesFiles = false, ...options }: HouseOptions = {},
) {
  // Made first, it is removed last: Windows keeps a file that is still playing.
  const folder = temporaryFolder();
  const world = new World();
  const computer = world.network.addHost();
  const web = servesFiles ? new MemoryWeb().on(computer) : undefined;
  const startApp = () => world.appHost({ resumesMusic: true, web, ...options }, computer);
  const host = await startApp();
  const app = world.client(host);
  const idOf = async (query: string) => (await world.run(app.devices.find({ query }))).id;

  const rooms = [];
  for (const name of names) {
    const output = new MemoryOutput();
    const network = world.network.addHost();
    await world.device(speaker(name, output), network);
    rooms.push({ id: await idOf(name), output, network });
  }

  async function addAllPlay(name: string) {
    async function download(_: string, signal: AbortSignal) {
      await sleep(world.clock, 100, signal);
      return { bytes: new Uint8Array(), rate: 48_000, channels: 2, bits: 16, durationMs: 60_000 };
    }
    const network = world.network.addHost();
    await world.device(allPlaySpeaker(world.clock, name, { download }), network);
    return { id: await idOf(name), network };
  }

  function file(name: string, from: number, to: number) {
    const path = join(folder, name);
    writeFileSync(path, wavFile(seconds(from, to)));
    return { kind: "file", path } as const;
  }

  /** Each player as "Den+Hall playing a.wav". */
  async function status(client = app): Promise<string[]> {
    const players = await client.player.list();
    return players
      .map(
        ({ speakers, phase, track }) =>
          `${speakers.map(({ name }) => name).join("+")} ${phase} ${track?.title}`,
      )
      .sort();
  }

  return { world, clock: world.clock, host, app, rooms, folder, addAllPlay, file, status, startApp };
}

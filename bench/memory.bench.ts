// The sender's peak resident memory for a small file and for a huge one.
// The files are sparse. The small one plays to its end, and the huge one for BENCH_SECONDS and then its last seconds.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { chosenPlayers, setUp, type Player } from "./audio/players.ts";
import { FRAME_BYTES, RATE, writeSparseWav } from "./audio/signals.ts";
import { hasStudio, NEEDS_STUDIO, Studio } from "./audio/studio.ts";
import { onLan, SECONDS } from "./rig.ts";

const [SMALL_BYTES, HUGE_BYTES] = [20e6, 2e9];
const ENDING_MS = 10_000;

const lengthMs = (bytes: number) => (bytes * 1000) / (RATE * FRAME_BYTES);

function peakMegabytes(pid: number): number {
  const [, kibibytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"));
  return (Number(kibibytes) * 1024) / 1e6;
}

function measure(player: Player, bytes: number): Promise<number> {
  return onLan(async (lan, sandbox) => {
    const studio = await Studio.start(sandbox, 1);
    const { play, sender } = await setUp(player, studio.outputs, lan, sandbox);
    play(writeSparseWav(sandbox.folder(), bytes));
    const isCutShort = SECONDS * 1000 < lengthMs(bytes);
    await sleep(Math.min(SECONDS * 1000, lengthMs(bytes)));
    // The peers cannot seek.
    if (player.name === "Joynery") {
      if (isCutShort) sender.child.stdin.write(`seek ${lengthMs(bytes) - ENDING_MS}\n`);
      await sender.printed(/Ended/);
    }
    return peakMegabytes(sender.child.pid);
  });
}

if (hasStudio) {
  const table = {};
  for (const player of chosenPlayers()) {
    const [small, huge] = [await measure(player, SMALL_BYTES), await measure(player, HUGE_BYTES)];
    table[player.name] = {
      "20 MB": +small.toFixed(1),
      "2 GB": +huge.toFixed(1),
      Ratio: +(huge / small).toFixed(2),
    };
  }
  console.log(`The sender's peak memory in MB, playing each file for up to ${SECONDS} s`);
  console.table(table);
} else {
  console.log(`Skipped the memory benchmark: ${NEEDS_STUDIO}.`);
}

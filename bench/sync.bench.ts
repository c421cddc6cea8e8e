// How far apart two sinks play the same noise.
// The two recordings are cross-correlated block by block, to a fraction of a sample.
import { setTimeout as sleep } from "node:timers/promises";
import { firstSounds, watchOffsets } from "./audio/analysis.ts";
import { chosenPlayers, setUp, type Player } from "./audio/players.ts";
import { noise, writeWav } from "./audio/signals.ts";
import { hasStudio, NEEDS_STUDIO, Studio } from "./audio/studio.ts";
import { offsetRow, onLan, SECONDS } from "./rig.ts";

function measure(player: Player) {
  return onLan(async (lan, sandbox) => {
    const file = writeWav(sandbox.folder(), SECONDS + 40, noise());
    const studio = await Studio.start(sandbox, 2);
    const { play } = await setUp(player, studio.outputs, lan, sandbox);
    play(file);
    await firstSounds(studio);
    const offsets = watchOffsets(studio);
    await sleep(SECONDS * 1000);
    return { ...offsetRow(offsets), Unmatched: offsets.filter((ms) => ms === Infinity).length };
  });
}

if (hasStudio) {
  const table = {};
  for (const player of chosenPlayers()) table[player.name] = await measure(player);
  console.log(`The offset between two sinks over ${SECONDS} s, in ms`);
  console.table(table);
} else {
  console.log(`Skipped the sync benchmark: ${NEEDS_STUDIO}.`);
}

// How far apart two sinks play when their clocks drift and the network jitters. The sender, the sinks and
// their playout are the real ones. Time, the network and the sound cards are simulated.
import { Playout } from "../core/audio/output/playout.ts";
import { bufferTrack } from "../core/audio/track.ts";
import { Controller } from "../core/controller/controller.ts";
import { computerSpeaker } from "../core/device/specs.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { FakeClock } from "../core/testing/fake-clock.ts";
import { BLOCK, offsetMs } from "./audio/analysis.ts";
import { FORMAT, noise, RATE, render } from "./audio/signals.ts";
import { JitteryNetwork, SimulatedSound, skewed } from "./audio/simulation.ts";
import { offsetRow, SECONDS, STARTS } from "./rig.ts";

const APART_PPM = 100;
const JITTER_MS = 20;
const BLOCK_MS = (BLOCK * 1000) / RATE;
const track = bufferTrack(Buffer.from(render(noise(), 0, (SECONDS + 5) * RATE).buffer), FORMAT, "Noise");

async function measure(seed: number): Promise<number[]> {
  const clock = new FakeClock();
  const network = new JitteryNetwork(clock, JITTER_MS, seed);
  const warn = console.warn;
  const controller = await Controller.start({ network: network.addHost(), clock, warn });
  const [sounds, ids] = [[], []];
  for (const [index, ppm] of [APART_PPM / 2, -APART_PPM / 2].entries()) {
    const own = skewed(clock, ppm, (index + 1) * 12_345.678);
    const sound = new SimulatedSound(own);
    const spec = computerSpeaker(`room${index}`, new Playout(sound, undefined, own, warn));
    const sink = await HostedDevice.start(spec, { network: network.addHost(), clock: own, warn });
    sounds.push(sound);
    ids.push((await clock.runUntil(controller.find(sink.bus.uniqueName, 5_000))).id);
  }

  void controller.player.play([track], ids);
  await clock.waitFor(() => sounds.every((sound) => sound.heard(1).samples[0] !== 0));
  const offsets = [];
  while (offsets.length * BLOCK_MS < SECONDS * 1000) {
    await clock.advance(BLOCK_MS);
    const [first, second] = sounds.map((sound) => sound.heard(BLOCK));
    offsets.push(offsetMs(first.samples, second.samples) + first.agoMs - second.agoMs);
  }
  await clock.runUntil(controller.player.stop());
  return offsets;
}

const runs = [];
while (runs.length < STARTS) runs.push(await measure(runs.length + 1));
console.log(
  `The offset over ${SECONDS} s with clocks ${APART_PPM} ppm apart and ${JITTER_MS} ms of jitter, in ms`,
);
console.table({
  ...Object.fromEntries(runs.map((offsets, index) => [`Seed ${index + 1}`, offsetRow(offsets)])),
  All: offsetRow(runs.flat()),
});

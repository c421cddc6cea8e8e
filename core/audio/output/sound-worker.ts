// The sound thread's program, and a bundle of its own. Only it loads native code.
import { parentPort } from "node:worker_threads";
import { messageOf, toFailure } from "../../base/errors.ts";
import { logger } from "../../base/log.ts";
import { systemClock, type Clock } from "../../net/clock.ts";
import { Playout } from "./playout.ts";
import { portableSystem } from "./portable.ts";
import { findOutput, type OutputInfo, type SoundSystem } from "./sound-system.ts";
import { sharedTime, type ThreadCommand, type ThreadRequest, type ThreadReport } from "./thread-messages.ts";
import { warmUp } from "./warm-up.ts";

const log = logger("audio");

const clock: Clock = { ...systemClock, now: sharedTime };
const report = (message: ThreadReport): void => parentPort?.postMessage(message);

/** PulseAudio comes first where it runs, because only it tells the true delay of a device. */
async function loadSystem(): Promise<SoundSystem> {
  try {
    if (process.platform === "linux") return (await import("./pulse.ts")).pulseSystem(clock);
  } catch (error) {
    log.debug("no PulseAudio: %s", messageOf(error));
  }
  try {
    return portableSystem(clock);
  } catch (error) {
    log.debug("no portable binding: %s", messageOf(error));
    return { list: async () => [], open: () => Promise.reject(error) };
  }
}

let playout: Playout | undefined;

async function answer(question: ThreadRequest): Promise<OutputInfo[]> {
  switch (question.type) {
    case "list":
      return (await loadSystem()).list();
    case "choose": {
      const system = await loadSystem();
      const output = findOutput(await system.list(), question.name);
      const name = question.name === undefined ? undefined : output.name;
      playout = new Playout(system, name, clock, (message) => report({ type: "warning", message }));
      playout.delayChanged.on((ms) => report({ type: "delay", ms }));
      warmUp(clock.now());
      return [output];
    }
    case "open":
      await playout?.open(question.format);
      return [];
    case "close":
      await playout?.close();
      return [];
  }
}

async function handle(message: ThreadRequest | ThreadCommand): Promise<void> {
  switch (message.type) {
    case "offset":
      return playout?.setOffset(message.ms);
    case "gain":
      return playout?.setGain(message.gain);
    case "add":
      return playout?.add(message.pcm, message.startsAt);
    case "cut":
      return playout?.cut(message.at);
    case "end":
      await playout?.close();
      // Ending the thread while a binding is still closing would crash the process.
      return parentPort?.close();
    default:
      return answer(message).then(
        (outputs) => report({ type: "answer", outputs }),
        (error: unknown) => report({ type: "failure", failure: toFailure(error) }),
      );
  }
}

let work = Promise.resolve();
parentPort?.on("message", (message: ThreadRequest | ThreadCommand) => {
  work = work.then(() => handle(message));
});

import { toFailure } from "../base/errors.ts";
import type { Controller } from "../controller/controller.ts";
import type { MemberAddress } from "../controller/inspector/members.ts";
import type { Unheard } from "../controller/inspector/signal-routes.ts";
import type { Observation } from "../controller/inspector/watch.ts";
import type { Timer } from "../net/clock.ts";
import type { AppEvent, WatchChange } from "./contract.ts";
import { NumberedWork } from "./numbered-work.ts";

const MAX_WATCHES = 64;
/** A device can signal faster than a page draws, so the page gets only the newest of each batch. */
const BATCH_MS = 100;
const MAX_BATCH = 50;

/** The signals and properties that a page watches. */
export class MemberWatches {
  readonly #watches = new NumberedWork(
    MAX_WATCHES,
    `Up to ${MAX_WATCHES} members can be watched. Stop watching one.`,
  );

  constructor(
    private readonly controller: Pick<Controller, "inspector" | "clock">,
    private readonly send: (event: AppEvent) => void,
  ) {}

  /** All that comes of it, a failure too, arrives as events. */
  start(number: number, id: string, address: MemberAddress): void {
    const stopped = this.#watches.begin(number);
    const report = (change: WatchChange): void => {
      if (!stopped.aborted) this.send({ type: "watch", watch: number, change });
    };

    let batch: { observations: Observation[]; skipped: number; timer: Timer } | undefined;
    const flush = (): void => {
      if (!batch) return;
      batch.timer.cancel();
      report({ kind: "observed", observations: batch.observations, skipped: batch.skipped });
      batch = undefined;
    };
    const observed = (observation: Observation): void => {
      batch ??= { observations: [], skipped: 0, timer: this.controller.clock.after(BATCH_MS, flush) };
      if (batch.observations.push(observation) <= MAX_BATCH) return;
      batch.observations.shift();
      batch.skipped++;
    };

    const started = (unheard: readonly Unheard[]): void => {
      report({ kind: "started" });
      const time = this.controller.clock.wallTime();
      for (const { reason } of unheard) {
        observed({ ...address, time, problem: `It cannot be heard. ${reason}` });
      }
    };

    this.controller.inspector
      .watch(id, [address], { started, observed }, stopped)
      .finally(flush)
      .catch((error: unknown) => {
        report({ kind: "failed", error: toFailure(error) });
        if (!stopped.aborted) this.stop(number);
      });
  }

  stop(number: number): void {
    this.#watches.end(number);
  }

  stopAll(): void {
    this.#watches.endAll();
  }
}

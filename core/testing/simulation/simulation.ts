import { createHash } from "node:crypto";
import { hasCode, JoyneryError } from "../../base/errors.ts";
import { FakeClock } from "../fake-clock.ts";
import { MemoryNetwork } from "../memory-network.ts";
import { SeededRandom } from "./seeded-random.ts";

/** What all the participants of one run share: time, the network, the random numbers, and the record of what happened. */
export class Simulation {
  readonly clock = new FakeClock();
  readonly network = new MemoryNetwork(this.clock);
  readonly random: SeededRandom;
  readonly log: string[] = [];
  readonly problems: string[] = [];
  readonly tally = { succeeded: 0, failed: 0 };
  readonly #unsettled = new Set<{ what: string }>();
  readonly #digest = createHash("sha256");
  #lastToken = 0;

  constructor(seed: number) {
    this.random = new SeededRandom(seed);
  }

  /** Equal for two runs only if each packet and each outcome came at the same moment. */
  get fingerprint(): string {
    return this.#digest.copy().digest("hex");
  }

  get unsettled(): string[] {
    return [...this.#unsettled].map(({ what }) => what);
  }

  /** Larger than every one before. */
  token(): number {
    return ++this.#lastToken;
  }

  addToDigest(event: string): void {
    this.#digest.update(`${this.clock.now()} ${event}\n`);
  }

  note(event: string): void {
    this.addToDigest(event);
    this.log.push(`${(this.clock.now() / 1000).toFixed(3)} ${event}`);
  }

  require(holds: unknown, problem: string): void {
    if (holds) return;
    this.note(`PROBLEM: ${problem}`);
    this.problems.push(problem);
  }

  /** Work may fail under faults, but only with an error that is meant for people. Resolves to whether it worked. */
  async attempt(what: string, work: () => unknown): Promise<boolean> {
    const entry = { what };
    this.#unsettled.add(entry);
    this.note(`${what}...`);
    try {
      await work();
      this.note(`${what}: done`);
      this.tally.succeeded++;
      return true;
    } catch (error) {
      this.note(`${what}: ${String(error)}`);
      this.tally.failed++;
      const isExplained = error instanceof JoyneryError && !hasCode(error, "internal");
      this.require(isExplained, `${what} threw ${error instanceof Error ? error.stack : String(error)}`);
      return false;
    } finally {
      this.#unsettled.delete(entry);
    }
  }

  /** Like `attempt`, but a failure is a problem. It is for when the network is sound again. */
  async mustSucceed(what: string, work: () => unknown): Promise<void> {
    this.require(await this.attempt(what, work), `${what} failed on a sound network`);
  }
}

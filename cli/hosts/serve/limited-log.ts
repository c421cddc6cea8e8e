import type { Clock, Timer } from "../../../core/net/clock.ts";

const PERIOD_MINUTES = 10;
const LINES_PER_SUBJECT = 6;

interface Subject {
  count: number;
  lastLine: string;
}

/**
 * Passes on a few lines about each subject in each period. When the period ends it gives the last one that it held
 * back, so that the log ends with how things stand.
 */
export class LimitedLog {
  readonly #subjects = new Map<string, Subject>();
  #surplus = 0;
  #period: Timer | undefined;

  /** `topic` completes "lines about". */
  constructor(
    private readonly write: (line: string) => void,
    private readonly clock: Clock,
    private readonly limit: { topic: string; subjects: number },
  ) {}

  add(line: string, key = line): void {
    this.#period ??= this.clock.after(PERIOD_MINUTES * 60_000, () => this.flush());
    const subject = this.#subjects.get(key) ?? { count: 0, lastLine: line };
    if (subject.count === 0 && this.#subjects.size >= this.limit.subjects) {
      this.#surplus++;
      return;
    }
    this.#subjects.set(key, subject);
    subject.count++;
    subject.lastLine = line;
    if (subject.count < LINES_PER_SUBJECT) this.write(line);
    if (subject.count === LINES_PER_SUBJECT) {
      this.write(`${line} (More like this are held back for up to ${PERIOD_MINUTES} minutes.)`);
    }
  }

  /** Ends the period. */
  flush(): void {
    this.#period?.cancel();
    this.#period = undefined;
    for (const { count, lastLine } of this.#subjects.values()) {
      const heldBack = count - LINES_PER_SUBJECT;
      if (heldBack > 0) this.write(`${lastLine} (The last of ${heldBack} that were held back.)`);
    }
    if (this.#surplus > 0) {
      this.write(`Lines about ${this.limit.topic} that were left out: ${this.#surplus}.`);
    }
    this.#subjects.clear();
    this.#surplus = 0;
  }
}

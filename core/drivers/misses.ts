// Keeps a request that a device did not survive, or did not answer, from being sent again and again.
import { setBounded } from "../base/collections.ts";
import { hasCode, JoyneryError, NO_ANSWER } from "../base/errors.ts";
import type { Session } from "../bus/session.ts";
import type { Clock } from "../net/clock.ts";

const MAX_REQUESTS = 1_000;
/** By the number of misses in a row. A request that has never been answered starts at the second. */
const RESTS_MS = [0, 60_000, Infinity];

interface Standing {
  readonly misses: number;
  readonly restsUntil: number;
  /** Of the last miss. */
  readonly sessionId?: number;
}

/** One device's unanswered requests, each under a name of the caller's choice. */
export class Misses {
  readonly #records = new Map<string, Standing>();

  constructor(private readonly clock: Clock) {}

  isResting(request: string): boolean {
    return this.clock.now() < (this.#records.get(request)?.restsUntil ?? -Infinity);
  }

  /** Sends it, unless it is resting. An error reply is an answer too. */
  async attempt<T>(request: string, session: Session, send: () => Promise<T>): Promise<T> {
    if (this.isResting(request)) {
      throw new JoyneryError(
        "unsupported",
        "The device did not answer when this was read, so it is left alone.",
      );
    }
    try {
      const answer = await send();
      this.noteAnswer(request);
      return answer;
    } catch (error) {
      if (hasCode(error, ...NO_ANSWER)) this.noteMiss(request, session);
      throw error;
    }
  }

  noteAnswer(request: string): void {
    setBounded(this.#records, request, { misses: 0, restsUntil: -Infinity }, MAX_REQUESTS);
  }

  /** It counts once in a session, as a device that hangs misses everything. The last rest holds for all further misses. */
  noteMiss(request: string, { id: sessionId }: Session, restsMs = RESTS_MS): void {
    const earlier = this.#records.get(request);
    if (earlier?.sessionId === sessionId) return;
    const { misses = 1 } = earlier ?? {};
    const restsUntil = this.clock.now() + (restsMs[misses] ?? restsMs.at(-1) ?? 0);
    setBounded(this.#records, request, { misses: misses + 1, restsUntil, sessionId }, MAX_REQUESTS);
  }
}

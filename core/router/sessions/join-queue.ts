import { withinTime, type Clock } from "../../net/clock.ts";
import { JoinReply } from "../../rpc/standard-interfaces.ts";
import type { AttachResult, JoinRequest } from "./attach.ts";

/** A join that is stuck, or that the host thinks long about, must not hold up other point-to-point joins. */
const PLAIN_WAIT_MS = 3_000;

/**
 * Orders overlapping joins of one remote port. A multipoint session has one link to its host, so a join waits
 * to see the link that those before it make. The host decides the kind of session, whatever a joiner asks for,
 * so all wait until an answer shows that the port is point-to-point.
 */
export class JoinQueue {
  /** For each host and port: whether it is point-to-point, as the last join in the queue will find. */
  readonly #last = new Map<string, Promise<boolean>>();

  constructor(private readonly clock: Clock) {}

  run({ host, port, options }: JoinRequest, join: () => Promise<AttachResult>): Promise<AttachResult> {
    const key = `${host} ${port}`;
    const waiting = this.#waitFor(this.#last.get(key), options.multipoint);
    const joining = waiting.then(join);
    const answered = joining.then(isPointToPoint, () => false);
    const turn = waiting.then((isKnownPointToPoint) => isKnownPointToPoint || answered);
    this.#last.set(key, turn);
    void turn.then(() => {
      if (this.#last.get(key) === turn) this.#last.delete(key);
    });
    return joining;
  }

  async #waitFor(previous: Promise<boolean> | undefined, wantsMultipoint: boolean): Promise<boolean> {
    if (!previous) return false;
    if (wantsMultipoint) return previous;
    return (await withinTime(this.clock, PLAIN_WAIT_MS, previous)) ?? false;
  }
}

const isPointToPoint = ({ code, options }: AttachResult): boolean =>
  code === JoinReply.joined && !options.multipoint;

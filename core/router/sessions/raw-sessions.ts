import { Duplex, PassThrough } from "node:stream";
import type { Leaf, Link } from "../endpoints.ts";
import { PerLeaf } from "../per-leaf.ts";

/**
 * A raw session is a byte stream, and the router has no part in it once it is made. The stream waits here for
 * its application, which must be in this process: another could only be handed a file descriptor.
 */
export class RawSessions {
  readonly #waiting = new PerLeaf<number, Duplex>((left) => left.forEach((stream) => stream.destroy()));

  /** The link stops being one. Call it straight after the reply to the attach. */
  openOver(link: Link, leaf: Leaf, sessionId: number): void {
    this.#keep(leaf, sessionId, link.stream.release());
  }

  openBetween(host: Leaf, joiner: Leaf, sessionId: number): void {
    const there = new PassThrough();
    const back = new PassThrough();
    this.#keep(host, sessionId, Duplex.from({ readable: there, writable: back }));
    this.#keep(joiner, sessionId, Duplex.from({ readable: back, writable: there }));
  }

  take(leaf: Leaf, sessionId: number): Duplex | undefined {
    const streams = this.#waiting.of(leaf);
    const stream = streams.get(sessionId);
    streams.delete(sessionId);
    return stream;
  }

  #keep(leaf: Leaf, sessionId: number, stream: Duplex): void {
    // A peer that vanishes must not end the program of one who does not listen for errors.
    this.#waiting.of(leaf).set(
      sessionId,
      stream.on("error", () => {}),
    );
  }
}

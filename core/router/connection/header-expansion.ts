import { setBounded } from "../../base/collections.ts";
import { messageOf } from "../../base/errors.ts";
import { logger } from "../../base/log.ts";
import { defineInterface } from "../../rpc/interface.ts";
import { expand, type HeaderField } from "../../wire/compressed-header.ts";
import type { Message } from "../../wire/message.ts";

const log = logger("router");

export const EXPANSION_TIMEOUT_MS = 2_000;
const MAX_TOKENS = 256;
const MAX_HELD = 256;
const MAX_HELD_BYTES = 256 << 10;

/** Releases up to 14.12 can send a token in place of most of a header. The hop that it came from explains it. */
export const HeaderCompression = defineInterface("org.alljoyn.Bus.Peer.HeaderCompression", {
  methods: { GetExpansion: { in: { token: "u" }, out: { fields: "a(yv)" } } },
});

/** Expands the headers from one connection. Messages keep their order while a token is being asked about. */
export class HeaderExpansion {
  /** Undefined for a token that was not explained. */
  readonly #rules = new Map<number, HeaderField[] | undefined>();
  #held: Message[] | undefined;
  #heldBytes = 0;

  constructor(
    private readonly ask: (token: number) => Promise<{ fields: HeaderField[] }>,
    private readonly deliver: (message: Message) => void,
  ) {}

  receive(message: Message): void {
    const { token } = message;
    // The explanation itself is a reply, and must pass.
    if (token === undefined && (!this.#held || message.replySerial)) {
      this.deliver(message);
      return;
    }
    if (this.#held) {
      if (this.#held.length >= MAX_HELD || this.#heldBytes >= MAX_HELD_BYTES) return;
      this.#held.push(message);
      this.#heldBytes += message.bytes.length;
    } else if (token !== undefined && this.#rules.has(token)) {
      const expanded = expand(message, this.#rules.get(token) ?? []);
      if (expanded) this.deliver(expanded);
    } else if (token !== undefined) {
      this.#held = [message];
      this.#heldBytes = message.bytes.length;
      void this.#learn(token);
    }
  }

  async #learn(token: number): Promise<void> {
    const answer = await this.ask(token).catch((error: unknown) => {
      log.warn("a compressed header was not explained: %s", messageOf(error));
      return undefined;
    });
    setBounded(this.#rules, token, answer?.fields, MAX_TOKENS);
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const message of held) {
      try {
        this.receive(message);
      } catch (error) {
        log.debug("dropped a message: %s", messageOf(error));
      }
    }
  }
}

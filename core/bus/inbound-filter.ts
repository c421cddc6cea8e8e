import type { Duplex } from "node:stream";
import { JoyneryError } from "../base/errors.ts";
import type { Clock } from "../net/clock.ts";
import type { Attachment, AttachmentPoint } from "../router/attachment.ts";
import { HeaderExpansion } from "../router/connection/header-expansion.ts";
import { PROTOCOL_VERSION } from "../rpc/standard-interfaces.ts";
import type { HeaderField } from "../wire/compressed-header.ts";
import type { Message } from "../wire/message.ts";
import { Expiry } from "./expiry.ts";

/** Stands between an application and its router. It expands compressed headers, and drops expired messages. */
export class InboundFilter implements AttachmentPoint {
  readonly guid: string;
  readonly clock: Clock;
  #attachment: Attachment | undefined;

  constructor(
    private readonly router: AttachmentPoint,
    /** A router up to 14.12 passes compressed headers on. */
    private readonly askForExpansion: (token: number) => Promise<{ fields: HeaderField[] }>,
  ) {
    this.guid = router.guid;
    this.clock = router.clock;
  }

  attach(onMessage: (message: Message) => void, onClose: () => void): Attachment {
    const expiry = new Expiry(this.clock);
    const expansion = new HeaderExpansion(this.askForExpansion, (message) => {
      if (!expiry.isOver(message)) onMessage(message);
    });
    this.#attachment = this.router.attach((message) => expansion.receive(message), onClose);
    return this.#attachment;
  }

  get routerVersion(): number {
    return this.#attachment?.routerVersion ?? PROTOCOL_VERSION;
  }

  requireRawStreams(): void {
    if (this.#attachment?.takeRawStream) return;
    throw new JoyneryError(
      "unsupported",
      "Raw sessions need the application's own router, not an external one.",
    );
  }

  takeRawStream(sessionId: number): Duplex | undefined {
    return this.#attachment?.takeRawStream?.(sessionId);
  }
}

import { JoyneryError } from "../base/errors.ts";
import type { Clock } from "../net/clock.ts";
import { callDraft, resultsOf, signalDraft, type Addressing } from "../rpc/drafts.ts";
import type { InOf, Interface, MethodName, OutOf, SignalArgsOf, SignalName } from "../rpc/interface.ts";
import { Outbox } from "../rpc/outbox.ts";
import { BUS_OBJECT } from "../rpc/standard-interfaces.ts";
import type { Draft, Message } from "../wire/message.ts";
import { routerName } from "../wire/names.ts";
import type { Endpoint } from "./endpoints.ts";

/** The messages that the router sends in its own name, each straight to one endpoint. */
export class RouterSender {
  readonly name: string;
  readonly outbox: Outbox;

  constructor(
    readonly guid: string,
    clock: Clock,
    /** Whether the policy lets the endpoint have the message. */
    private readonly routerMaySend: (message: Message, to: Endpoint) => boolean = () => true,
  ) {
    this.name = routerName(guid);
    this.outbox = new Outbox(this.name, clock);
  }

  send(to: Endpoint, draft: Draft): void {
    const message = this.outbox.compose(draft);
    if (this.routerMaySend(message, to)) to.send(message);
  }

  signal<I extends Interface, S extends SignalName<I>>(
    to: Endpoint,
    declaration: I,
    member: S,
    args: SignalArgsOf<I, S>,
    addressing: Partial<Addressing> = {},
  ): void {
    this.send(to, signalDraft(declaration, member, args, { ...addressOf(to), ...addressing }));
  }

  async call<I extends Interface, M extends MethodName<I>>(
    to: Endpoint,
    declaration: I,
    member: M,
    args: InOf<I, M>,
    { timeoutMs, ...addressing }: Partial<Addressing> & { timeoutMs?: number } = {},
  ): Promise<OutOf<I, M>> {
    const closed = new JoyneryError("disconnected", "The connection closed.");
    if (to.kind === "link" && !to.stream.isOpen) throw closed;
    const call = this.outbox.compose(
      callDraft(declaration, member, args, { ...addressOf(to), ...addressing }),
    );
    if (!this.routerMaySend(call, to)) {
      throw new JoyneryError("refused", "The router's policy forbids the call.");
    }
    const reply = this.outbox.awaitReply(call, { timeoutMs });
    const unsubscribe = to.closed.on(() => this.outbox.abandon(closed, (awaited) => awaited === call));
    to.send(call);
    return resultsOf(declaration, member, await reply.finally(unsubscribe));
  }
}

function addressOf(endpoint: Endpoint): Addressing {
  return {
    path: BUS_OBJECT.path,
    destination: endpoint.kind === "leaf" ? endpoint.name : endpoint.routerName,
  };
}

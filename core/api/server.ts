import * as z from "zod";
import { AppHost } from "../app/app-host.ts";
import type { Launcher } from "../app/launcher.ts";
import { withAnswerTime } from "../base/answer-time.ts";
import { own } from "../base/collections.ts";
import { JoyneryError, toFailure } from "../base/errors.ts";
import { systemClock, type Clock } from "../net/clock.ts";
import { OWNER, type Access } from "../web/access.ts";
import { checkAccess } from "./access/check.ts";
import type { Handler, HostScope, RequestContext } from "./declare.ts";
import type { Outcome, Pong, ServerMessage } from "./protocol.ts";
import * as subjects from "./subjects.ts";
import { launch, type LauncherScope } from "./subjects/launch.ts";
import { web } from "./subjects/web.ts";

/** Of events and answers that one client has not read. The export of a full traffic recording fits. */
export const MAX_UNREAD_BYTES = 16 * 2 ** 20;
/** For each client. */
const MAX_OPEN = { subscription: 256, operation: 4096 };

const clientMessage = z.union([
  z.object({ type: z.literal("cancel"), id: z.number() }),
  z.object({ type: z.literal("ping") }),
  z.object({
    type: z.enum(["call", "subscribe"]).default("call"),
    id: z.number(),
    name: z.string(),
    args: z.unknown().optional(),
    timeoutMs: z.number().positive().optional(),
    expiresAt: z.number().optional(),
  }),
]);
type RequestMessage = Exclude<z.infer<typeof clientMessage>, { type: "cancel" | "ping" }>;

interface OpenRequest {
  readonly kind: Handler<unknown>["kind"];
  readonly stop: AbortController;
}

/** The server's end of one client's connection. Nothing that the client sends is trusted. */
export class ClientSession {
  readonly #requests = new Map<number, OpenRequest>();
  readonly #openCounts = { subscription: 0, operation: 0 };
  #isClosed = false;

  /** With a launcher, requests go to whichever host it is running. */
  constructor(
    private readonly target: Launcher | AppHost,
    private readonly send: (text: string) => void,
    private readonly access: Access = OWNER,
    private readonly clock: Clock = systemClock,
  ) {}

  /** Throws if the text is no message at all. The transport then ends the connection. */
  receive(text: string): void {
    const message = clientMessage.parse(JSON.parse(text));
    if (this.#isClosed) return;
    if (message.type === "cancel") this.#requests.get(message.id)?.stop.abort();
    else if (message.type === "ping") this.#send({ time: this.clock.wallTime() });
    else void this.#answer(message);
  }

  /** Ends its subscriptions, and cancels its operations. */
  close(): void {
    this.#isClosed = true;
    for (const { stop } of this.#requests.values()) stop.abort();
  }

  async #answer(message: RequestMessage): Promise<void> {
    let outcome: Outcome<unknown>;
    try {
      outcome = { ok: true, value: await this.#run(message) };
    } catch (error) {
      outcome = { ok: false, error: toFailure(error) };
    }
    this.#send({ id: message.id, outcome });
  }

  async #run(message: RequestMessage): Promise<unknown> {
    const { id, expiresAt = Infinity } = message;
    if (this.clock.wallTime() > expiresAt) {
      throw new JoyneryError("refused", "The request took too long to reach Joynery, so nothing was done.");
    }
    const kind = message.type === "subscribe" ? "subscription" : "operation";
    if (this.#requests.has(id)) throw new JoyneryError("bad-request", `Request ${id} is still open.`);
    if (this.#openCounts[kind] >= MAX_OPEN[kind]) {
      throw new JoyneryError(
        "too-large",
        `A client can have ${MAX_OPEN[kind]} ${kind}s open. End one first.`,
      );
    }

    const stop = new AbortController();
    const isHeard = (): boolean => kind === "operation" || !stop.signal.aborted;
    const emit = (event: unknown): void => {
      if (isHeard()) this.#send({ id, event });
    };
    this.#requests.set(id, { kind, stop });
    this.#openCounts[kind]++;
    try {
      const dispatch = () => this.#dispatch(message, kind, { signal: stop.signal, emit }, stop);
      return await withAnswerTime(message.timeoutMs, dispatch);
    } finally {
      this.#requests.delete(id);
      this.#openCounts[kind]--;
      if (kind === "subscription") stop.abort();
    }
  }

  async #dispatch(
    { name, args }: RequestMessage,
    kind: OpenRequest["kind"],
    request: RequestContext<unknown>,
    stop: AbortController,
  ): Promise<unknown> {
    const { target } = this;
    if (!(target instanceof AppHost)) {
      const handler = findHandler<LauncherScope>({ launch, web }, name, kind);
      if (handler) return handler.run(this.#admit(handler, name, args), { ...request, launcher: target });
    }
    const handler = findHandler<HostScope>(subjects, name, kind);
    if (!handler) throw new JoyneryError("bad-request", `There is no ${kind} "${name}".`);
    const parsed = this.#admit(handler, name, args);
    const host = target instanceof AppHost ? target : target.host;
    if (!host) throw new JoyneryError("cancelled", "Choose your network or the demo house first.");

    let hasHostClosed = false;
    const unsubscribe = host.closing.on(() => {
      hasHostClosed = true;
      stop.abort();
    });
    try {
      const { controller } = host;
      const run = () =>
        handler.run(parsed, { ...request, host, controller, client: this, access: this.access });
      const result = await controller.authentication.onBehalfOf(this, run);
      if (hasHostClosed && kind === "subscription") {
        throw new JoyneryError("cancelled", "Joynery has closed, or has entered or left the demo house.");
      }
      return result;
    } finally {
      unsubscribe();
    }
  }

  /** The arguments, if they are good and this client may make the request with them. */
  #admit(handler: Handler<never>, name: string, args: unknown): unknown {
    const parsed = parseArgs(handler, name, args);
    checkAccess(this.access, name, parsed);
    return parsed;
  }

  #send(message: ServerMessage | Pong): void {
    if (!this.#isClosed) this.send(JSON.stringify(message));
  }
}

/** A name is a subject and one of its members, such as `devices.list`. */
function findHandler<Scope>(
  table: Readonly<Record<string, Readonly<Record<string, { kind: string }>>>>,
  name: string,
  kind: OpenRequest["kind"],
): Handler<Scope> | undefined {
  const [subject, member, surplus] = name.split(".", 3);
  const declaration = surplus === undefined ? own(own(table, subject), member) : undefined;
  return declaration?.kind === kind ? (declaration as Handler<Scope>) : undefined;
}

/** The error names the argument, but never quotes its value, which may be a secret. */
function parseArgs({ schema }: Handler<never>, name: string, args: unknown): unknown {
  const parsed = schema.safeParse(args ?? {});
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const argument = issue?.path.join(".") || "arguments";
  throw new JoyneryError("bad-request", `${name} cannot take the given ${argument}. ${issue?.message}.`);
}

// Turns declared members and their named arguments into messages, and back.
import { getOrCreate, own } from "../base/collections.ts";
import { BusError, hasCode, JoyneryError, messageOf, STATUS_ERROR, statusError } from "../base/errors.ts";
import { logger } from "../base/log.ts";
import { Flag, readBody, type Draft, type Header, type Message } from "../wire/message.ts";
import type { Value } from "../wire/values.ts";
import type { Args, InOf, Interface, MethodName, OutOf, SignalArgsOf, SignalName } from "./interface.ts";
import { dispatchError } from "./refusals.ts";

const log = logger("bus");

export type NamedValues = Record<string, Value>;

export type Addressing = Partial<
  Pick<Header, "destination" | "sessionId" | "flags" | "ttl" | "timestamp">
> & {
  readonly path: string;
};

const NO_ARGS: Args = {};
const layouts = new WeakMap<Args, { names: readonly string[]; signature: string }>();

function layoutOf(declared: Args = NO_ARGS) {
  return getOrCreate(layouts, declared, () => ({
    names: Object.keys(declared),
    signature: Object.values(declared).join(""),
  }));
}

function valuesOf(declared: Args | undefined, named: unknown): Value[] {
  return layoutOf(declared).names.map((name) => {
    const value = (named as NamedValues | undefined)?.[name];
    if (value === undefined) throw new JoyneryError("invalid-value", `The argument ${name} is missing`);
    return value;
  });
}

// Each field is spelled out in these two. V8 may give every object that is made by spreading a shape of its own,
// which slows down all that reads it.
function addressed(
  type: "call" | "signal",
  { name }: Interface,
  member: string,
  declared: Args | undefined,
  args: unknown,
  { path, destination, sessionId, flags = 0, ttl, timestamp }: Addressing,
  moreFlags = 0,
): Draft {
  const { signature } = layoutOf(declared);
  const values = valuesOf(declared, args);
  flags |= moreFlags;
  return {
    type,
    interface: name,
    member,
    path,
    destination,
    sessionId,
    flags,
    ttl,
    timestamp,
    signature,
    values,
  };
}

function replyTo(call: Header, signature: string, values: Value[], errorName?: string): Draft {
  const { serial: replySerial, sender: destination, sessionId } = call;
  const type = errorName === undefined ? "return" : "error";
  return { type, replySerial, destination, sessionId, errorName, signature, values };
}

const returning = (call: Header, declared: Args | undefined, results: unknown): Draft =>
  replyTo(call, layoutOf(declared).signature, valuesOf(declared, results));

/** The message's arguments by name, or undefined if its signature is not the declared one. */
export function namedValues(declared: Args = NO_ARGS, message: Message): NamedValues | undefined {
  const { names, signature } = layoutOf(declared);
  if (message.signature !== signature) return undefined;
  // A copy of the declaration has the right keys already, even one such as `__proto__`.
  const named: NamedValues = { ...declared };
  readBody(message).forEach((value, index) => {
    named[names[index] ?? ""] = value;
  });
  return named;
}

export function callDraft<I extends Interface, M extends MethodName<I>>(
  declaration: I,
  member: M,
  args: InOf<I, M>,
  to: Addressing,
): Draft {
  const method = declaration.methods?.[member];
  return addressed("call", declaration, member, method?.in, args, to, method?.noReply ? Flag.noReply : 0);
}

export function signalDraft<I extends Interface, S extends SignalName<I>>(
  declaration: I,
  member: S,
  args: SignalArgsOf<I, S>,
  to: Addressing,
): Draft {
  return addressed("signal", declaration, member, declaration.signals?.[member]?.args, args, to);
}

export function returnDraft<I extends Interface, M extends MethodName<I>>(
  call: Header,
  declaration: I,
  member: M,
  results: OutOf<I, M>,
): Draft {
  return returning(call, declaration.methods?.[member]?.out, results);
}

export function errorDraft(call: Header, cause: unknown): Draft {
  const { errorName, description, status } = toBusError(cause);
  return status === undefined
    ? replyTo(call, "s", [description], errorName)
    : replyTo(call, "sq", [description, status], errorName);
}

/** Only a BusError is meant for the caller. The text of any other could tell a stranger too much. */
function toBusError(cause: unknown): BusError {
  if (cause instanceof BusError) return cause;
  log.debug("a method failed: %s", messageOf(cause));
  return statusError(hasCode(cause, "malformed") ? "ER_INVALID_DATA" : "ER_FAIL");
}

/** The results that a reply carries. Throws a BusError if it is an error reply. */
export function resultsOf<I extends Interface, M extends MethodName<I>>(
  declaration: I,
  member: M,
  reply: Message,
): OutOf<I, M> {
  if (reply.type === "error") throw errorOf(reply);
  const results = namedValues(declaration.methods?.[member]?.out, reply);
  if (results) return results as OutOf<I, M>;
  throw new JoyneryError(
    "unexpected-reply",
    `${member} was answered with the wrong types (${reply.signature}).`,
  );
}

function errorOf(reply: Message): BusError {
  const values = readBody(reply);
  const text = values.filter((value) => typeof value === "string" && value !== "").join(": ");
  const status = reply.errorName === STATUS_ERROR && typeof values[1] === "number" ? values[1] : undefined;
  return new BusError(reply.errorName ?? "", text, status);
}

/** Runs the handler that a call names, and drafts its reply. Throws what the handler throws. */
export async function invoke(
  declaration: Interface,
  handlers: object,
  call: Message,
  context: unknown,
): Promise<Draft> {
  type Handler = (args: NamedValues, context: unknown) => unknown;
  const method = own(declaration.methods, call.member);
  const handler = own(handlers as Record<string, Handler>, call.member);
  if (!method || !handler) throw dispatchError("OBJECT_NO_SUCH_MEMBER");
  const args = namedValues(method.in, call);
  if (!args) throw dispatchError("SIGNATURE_MISMATCH");
  return returning(call, method.out, await handler(args, context));
}

/** Runs the handler that a signal names. A signal with other arguments than declared is ignored. */
export function notify(declaration: Interface, handlers: object, signal: Message, context: unknown): void {
  type Handler = (args: NamedValues, context: unknown) => void;
  const declared = signal.interface === declaration.name && own(declaration.signals, signal.member);
  const args = declared && namedValues(declared.args, signal);
  if (args) own(handlers as Record<string, Handler>, signal.member)?.(args, context);
}

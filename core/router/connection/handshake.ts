// The hello call that opens every connection.
import { JoyneryError } from "../../base/errors.ts";
import { callDraft, namedValues, resultsOf, returnDraft } from "../../rpc/drafts.ts";
import type { InOf } from "../../rpc/interface.ts";
import type { Outbox } from "../../rpc/outbox.ts";
import { BUS_OBJECT, BusHello, DBus, PROTOCOL_VERSION } from "../../rpc/standard-interfaces.ts";
import { Flag, type Message } from "../../wire/message.ts";
import { isGuid, isUniqueName } from "../../wire/names.ts";
import type { MessageStream } from "./message-stream.ts";
import { answerSasl } from "./sasl.ts";

const VERSION_BITS = 30;
const VERSION_MASK = 2 ** VERSION_BITS - 1;

/** What a router says of itself, and of the purpose of the link. */
export interface RouterHello {
  readonly guid: string;
  readonly protocolVersion: number;
  /** The link is only for fetching sessionless signals. */
  readonly sessionless: boolean;
}

export type IncomingHello =
  | { kind: "leaf"; hello: Message; protocolVersion: number }
  | { kind: "router"; hello: Message; peer: RouterHello };

const malformed = (reason: string): JoyneryError => new JoyneryError("malformed", reason);

/** Over UDP the hello and its reply are all there is. They travel with the packets that connect. */
const usesSasl = ({ connection }: MessageStream): boolean => connection.transport !== "udp";

/** Takes an incoming connection up to its hello. The caller answers with `answerHello`, or refuses. */
export async function readHello(stream: MessageStream, guid: string): Promise<IncomingHello> {
  const protocolVersion = usesSasl(stream) ? await answerSasl(stream, guid) : 0;
  const hello = await stream.readMessage();
  if (hello.type === "call" && hello.member === "Hello") return { kind: "leaf", hello, protocolVersion };

  const isHello = hello.type === "call" && (hello.member === "BusHello" || hello.member === "SimpleHello");
  const args = isHello && namedValues(BusHello.methods.BusHello.in, hello);
  if (!args) throw malformed("Its first message is not a hello");
  const { guid: peerGuid, version } = args as InOf<typeof BusHello, "BusHello">;
  if (hello.member === "SimpleHello") return { kind: "leaf", hello, protocolVersion: version & VERSION_MASK };
  if (!isGuid(peerGuid) || peerGuid === guid) throw malformed("Its hello has an invalid GUID");
  const peer = {
    guid: peerGuid,
    protocolVersion: version & VERSION_MASK,
    sessionless: version >>> VERSION_BITS === 1,
  };
  return { kind: "router", hello, peer };
}

export function answerHello(
  stream: MessageStream,
  outbox: Outbox,
  incoming: IncomingHello,
  name: string,
  guid: string,
): void {
  const reply =
    incoming.hello.member === "Hello"
      ? returnDraft(incoming.hello, DBus, "Hello", { name })
      : returnDraft(incoming.hello, BusHello, "BusHello", { name, guid, version: PROTOCOL_VERSION });
  stream.send(outbox.compose({ ...reply, destination: name }));
}

/** Opens an outgoing link. Resolves to the peer, and the name that it gave the link. */
export async function handshakeWithRouter(
  stream: MessageStream,
  outbox: Outbox,
  guid: string,
  sessionless: boolean,
): Promise<{ name: string; peer: RouterHello }> {
  // Routers read the handshake a byte at a time, so all of it can be sent without waiting.
  if (usesSasl(stream)) stream.writeText("\0AUTH ANONYMOUS\r\nBEGIN\r\n");
  const version = PROTOCOL_VERSION + Number(sessionless) * 2 ** VERSION_BITS;
  const to = { ...BUS_OBJECT, flags: Flag.allowRemote };
  stream.send(outbox.compose(callDraft(BusHello, "BusHello", { guid, version }, to)));
  if (usesSasl(stream) && !(await stream.readLine()).startsWith("OK")) {
    throw new JoyneryError("refused", "The router does not accept anonymous peers.");
  }
  const reply = resultsOf(BusHello, "BusHello", await stream.readMessage());
  if (!isGuid(reply.guid) || !isUniqueName(reply.name)) throw malformed("Its hello has an invalid GUID");
  return {
    name: reply.name,
    peer: { guid: reply.guid, protocolVersion: reply.version & VERSION_MASK, sessionless },
  };
}

// An application's side of the handshake, towards a router in another process.
import { JoyneryError } from "../../base/errors.ts";
import { callDraft, resultsOf } from "../../rpc/drafts.ts";
import { BUS_OBJECT, BusHello, DBus, DBUS_OBJECT, PROTOCOL_VERSION } from "../../rpc/standard-interfaces.ts";
import { encodeMessage, Flag } from "../../wire/message.ts";
import { isUniqueName } from "../../wire/names.ts";
import type { MessageStream } from "./message-stream.ts";

/** The hello has no sender yet, so routers do not count its serial against the application's. */
const HELLO_SERIAL = 1;
const flags = Flag.allowRemote;

export interface HelloReply {
  /** The application's unique name. */
  readonly name: string;
  /** The router's protocol version. */
  readonly version: number;
}

export async function handshakeAsLeaf(stream: MessageStream, guid: string): Promise<HelloReply> {
  const reply = await (stream.connection.transport === "udp" ? simpleHello : saslAndHello)(stream, guid);
  if (!isUniqueName(reply.name)) throw new JoyneryError("malformed", "It gave an invalid name.");
  return reply;
}

async function simpleHello(stream: MessageStream, guid: string): Promise<HelloReply> {
  const args = { guid, version: PROTOCOL_VERSION };
  stream.send(
    encodeMessage(callDraft(BusHello, "SimpleHello", args, { ...BUS_OBJECT, flags }), HELLO_SERIAL),
  );
  return resultsOf(BusHello, "SimpleHello", await stream.readMessage());
}

async function saslAndHello(stream: MessageStream, guid: string): Promise<HelloReply> {
  const ask = (line: string): Promise<string> => {
    stream.writeText(`${line}\r\n`);
    return stream.readLine();
  };
  const uid = stream.connection.transport === "unix" ? process.getuid?.() : undefined;
  const mechanism = uid === undefined ? "ANONYMOUS" : `EXTERNAL ${Buffer.from(`${uid}`).toString("hex")}`;
  if (!(await ask(`\0AUTH ${mechanism}`)).startsWith("OK")) {
    throw new JoyneryError("refused", "It does not accept this application.");
  }
  const [, version] = (await ask(`INFORM_PROTO_VERSION ${PROTOCOL_VERSION}`)).split(" ");
  stream.writeText(`BEGIN ${guid}\r\n`);
  stream.send(encodeMessage(callDraft(DBus, "Hello", {}, { ...DBUS_OBJECT, flags }), HELLO_SERIAL));
  return { ...resultsOf(DBus, "Hello", await stream.readMessage()), version: Number(version) || 0 };
}

// What an entry says. This runs only for those that somebody looks at.
import { messageOf } from "../base/errors.ts";
import type { SocketAddress } from "../net/network.ts";
import { familyOf } from "../wire/ip-address.ts";
import { toJson, type Json } from "../wire/json-values.ts";
import { decodeLegacyPacket } from "../wire/legacy-packet.ts";
import { decodeMdnsPacket } from "../wire/mdns-packet.ts";
import { Reader } from "../wire/reader.ts";
import { parseSignature } from "../wire/signature.ts";
import { subjectOf, type Entry, type MessageEntry, type Omission, type PacketEntry } from "./entry.ts";

/** Overwritten text, or overwritten bytes as hex. */
const MASKED_VALUE = /"(\*|2a)+"/g;

export interface Decoded {
  readonly subject: string;
  /** The rest of its line in a list. */
  readonly gist: string;
  /** A message's arguments, or a packet's fields. */
  readonly content?: unknown;
  /** The router that a discovery packet speaks for. */
  readonly guid?: string;
}

export function decode(entry: Entry): Decoded {
  switch (entry.kind) {
    case "message":
      return decodeMessage(entry);
    case "greeting": {
      const lines = entry.bytes.toString("latin1").replace("\0", "").trim().split(/\r?\n/);
      return { subject: "SASL", gist: lines.join(", "), content: lines };
    }
    case "closed":
      return { subject: "Closed", gist: entry.reason ?? "" };
    default:
      try {
        return entry.kind === "mdns" ? decodeMdns(entry) : decodeNameService(entry);
      } catch (error) {
        return { subject: "Malformed", gist: messageOf(error), content: messageOf(error) };
      }
  }
}

function decodeMessage(entry: MessageEntry): Decoded {
  const { header, call, omission } = entry;
  const values = argumentsOf(entry);
  const shown = values
    .map((value) => JSON.stringify(value))
    .map((json) => (entry.isRedacted ? json.replace(MASKED_VALUE, "(secret)") : json));
  if (omission) shown.push(omission === "long" ? "…" : `(${omission})`);
  return {
    subject: call?.subject ?? subjectOf(header),
    gist: [header.errorName, shown.join(", ")].filter(Boolean).join(" "),
    content: values.length > 0 ? values : undefined,
  };
}

/** Decodes the arguments that were kept whole. */
function argumentsOf({ header, bytes, bodyStart }: MessageEntry): Json[] {
  const reader = new Reader(bytes.subarray(bodyStart), header.littleEndian);
  const values: Json[] = [];
  try {
    for (const type of parseSignature(header.signature)) values.push(toJson(reader.read(type)));
  } catch {
    // The entry's omission says why the rest is missing.
  }
  return values;
}

function decodeMdns({ bytes, route }: PacketEntry): Decoded {
  const packet = decodeMdnsPacket(bytes, familyOf(route.remote.address));
  if (!packet) return { subject: "Unknown", gist: "It does not say which router sent it" };
  const said = (subject: string, ...words: string[]): Decoded => ({
    subject,
    gist: words.join(", "),
    content: packet,
    guid: packet.sender.guid,
  });
  if (packet.kind === "query") {
    if (packet.ping !== undefined) return said("Ping", packet.ping);
    return said("Search", ...packet.names, ...packet.implements.flat());
  }
  if (packet.pingReply) return said("Ping reply", packet.pingReply.name, packet.pingReply.result);
  return said(packet.ttl === 0 ? "Withdraw" : "Advertise", ...packet.names.map(({ name }) => name));
}

function decodeNameService({ bytes }: PacketEntry): Decoded {
  const packet = decodeLegacyPacket(bytes);
  const { questions, answers, ttl } = packet;
  const answerKind = ttl === 0 ? "IS-AT (withdrawn)" : "IS-AT";
  return {
    subject: answers.length === 0 ? "WHO-HAS" : answerKind,
    gist: [...questions, ...answers].flatMap(({ names }) => names).join(", "),
    content: packet,
    guid: answers[0]?.guid,
  };
}

const OMISSIONS: Record<Omission, string> = {
  long: "Only the start of this long body was kept.",
  encrypted: "The body is encrypted, and was not kept.",
  compressed: "The header is compressed, so the body could not be searched for secrets, and was not kept.",
  malformed: "The body does not match its signature, and was kept only up to the fault.",
};

/** How what was kept differs from what travelled. */
export function notesOn(entry: Entry): string[] {
  return [
    entry.isRedacted && "Secrets are overwritten: text and bytes with *, numbers with 0.",
    entry.kind === "message" && entry.omission && OMISSIONS[entry.omission],
    entry.kind === "closed" && entry.reason,
  ].filter((note) => typeof note === "string");
}

const formatEnd = ({ address, port }: SocketAddress): string =>
  familyOf(address) === 6 ? `[${address}]:${port}` : `${address}:${port}`;

/** Such as `TCP from 10.0.0.2:9955 to 10.0.0.7:41872`. */
export function describeRoute({ route, direction }: Entry): string {
  const transport = "transport" in route ? route.transport : "udp";
  if (!route.remote.address) return `${transport}, on this computer`;
  const [from, to] = direction === "sent" ? [route.local, route.remote] : [route.remote, route.local];
  return `${transport.toUpperCase()} from ${formatEnd(from)} to ${formatEnd(to)}`;
}

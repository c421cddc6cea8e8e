import dns, { type Answer, type Packet } from "dns-packet";
import { JoyneryError, messageOf } from "../base/errors.ts";
import { isGuid } from "./names.ts";
import { Transport } from "./session-options.ts";

/** Who sent a packet, and where it wants unicast answers. */
export interface MdnsSender {
  guid: string;
  protocolVersion: number;
  /** Copies of one packet share it; each new packet has a higher one. */
  burstId: number;
  address?: string;
  unicastPort: number;
}

export interface MdnsQuery {
  kind: "query";
  sender: MdnsSender;
  /** Patterns of advertised names. */
  names: string[];
  /** Alternative searches, each listing interfaces that one announcement must all have. */
  implements: string[][];
  ping?: string;
}

export type PingResult = "SUCCESS" | "UNREACHABLE" | "UNKNOWN_NAME";

export interface MdnsResponse {
  kind: "response";
  sender: MdnsSender;
  /** Absent when the sender offers only UDP. */
  tcpPort?: number;
  /** Names that can be reached over TCP. */
  names: string[];
  /** Seconds for which the names hold. 0 withdraws them. */
  ttl: number;
  pingReply?: { name: string; result: PingResult };
}

export type MdnsPacket = MdnsQuery | MdnsResponse;

type Entry = [key: string, value?: string];

const SERVICE = "_alljoyn._tcp.local";
const SERVICE_LABEL = Buffer.from("\x08_alljoyn");
const RECORD_TTL = 120;
const PING_PREFIX = "ALLJOYN_PING_REPLY_";
/** Thin clients attach to the router with the lowest priority. This ranks as an ordinary desktop does. */
const ROUTER_PRIORITY = 41_874;
/** Where the question's class starts: after the header, the name and the type. */
const QUESTION_CLASS_OFFSET = 12 + SERVICE.length + 2 + 2;
const UNICAST_REPLY_WANTED = 0x8001;
/** A TXT string holds 255 bytes, of which the key takes some. */
export const MAX_MDNS_NAME_BYTES = 248;

export function encodeMdnsPacket(packet: MdnsPacket): Buffer {
  if (packet.kind === "response") return dns.encode(responseRecords(packet));
  const bytes = dns.encode(queryRecords(packet));
  // dns-packet cannot express this class.
  bytes.writeUInt16BE(UNICAST_REPLY_WANTED, QUESTION_CLASS_OFFSET);
  return bytes;
}

function queryRecords({ sender, names, implements: searches, ping }: MdnsQuery): Packet {
  const alternatives = [
    ...names.map((name): Entry[] => [["n", name]]),
    ...searches.map((interfaces) => interfaces.map((name): Entry => ["i", name])),
  ];
  const search = alternatives.flatMap((entries, index): Entry[] => (index ? [[";"], ...entries] : entries));
  return {
    type: "query",
    id: sender.burstId,
    questions: [{ type: "PTR", name: SERVICE }],
    additionals: [
      ping === undefined
        ? txt(`search.${sender.guid}.local`, numbered(search))
        : txt(`ping.${sender.guid}.local`, [["n", ping]]),
      senderInfo(sender, [["ipv4", sender.address]]),
    ],
  };
}

function responseRecords({ sender, tcpPort = 0, names, ttl, pingReply }: MdnsResponse): Packet {
  const instance = `${sender.guid}.${SERVICE}`;
  const host = `${sender.guid}.local`;
  const advertised = numbered([
    ["t", Transport.tcp.toString(16)],
    ...names.map((name): Entry => ["n", name]),
  ]);
  const service = { priority: ROUTER_PRIORITY, weight: 0, port: tcpPort, target: host };
  return {
    type: "response",
    id: sender.burstId,
    answers: [
      { type: "PTR", name: SERVICE, ttl: RECORD_TTL, data: instance },
      { type: "SRV", name: instance, ttl: RECORD_TTL, data: service },
      txt(instance, []),
    ],
    additionals: [
      pingReply
        ? txt(`ping-reply.${host}`, [
            ["n", pingReply.name],
            ["replycode", PING_PREFIX + pingReply.result],
          ])
        : txt(`advertise.${host}`, advertised, ttl),
      senderInfo(sender, []),
      { type: "A", name: host, ttl: RECORD_TTL, data: sender.address ?? "0.0.0.0" },
    ],
  };
}

function senderInfo(sender: MdnsSender, extra: Entry[]): Answer {
  return txt(`sender-info.${sender.guid}.local`, [
    ["ajpv", `${sender.protocolVersion}`],
    ...extra,
    ["pv", "2"],
    ["sid", `${sender.burstId}`],
    ["upcv4", `${sender.unicastPort}`],
  ]);
}

/** One counter runs across all keys: receivers order and de-duplicate by that number alone. */
const numbered = (entries: Entry[]): Entry[] =>
  entries.map(([key, value], index) => [`${key}_${index + 1}`, value]);

function txt(name: string, entries: Entry[], ttl = RECORD_TTL): Answer {
  const strings = entries.map(([key, value]) => (value === undefined ? key : `${key}=${value}`));
  return { type: "TXT", name, ttl, data: ["txtvers=0", ...strings] };
}

/** Undefined for the mDNS traffic of everything else on the network. */
export function decodeMdnsPacket(bytes: Buffer): MdnsPacket | undefined {
  if (!bytes.includes(SERVICE_LABEL)) return undefined;
  let packet: Packet;
  try {
    packet = dns.decode(bytes);
  } catch (error) {
    throw new JoyneryError("malformed", `Malformed mDNS packet: ${messageOf(error)}`);
  }
  const additionals = packet.additionals ?? [];
  const info = findTxt(additionals, "sender-info");
  if (!info || !isGuid(info.guid)) return undefined;
  const fields = new Map(info.entries);
  const sender: MdnsSender = {
    guid: info.guid.toLowerCase(),
    protocolVersion: Number(fields.get("ajpv")) || 10,
    burstId: Number(fields.get("sid")) & 0xffff,
    address:
      fields.get("ipv4") ?? additionals.flatMap((record) => (record.type === "A" ? record.data : []))[0],
    unicastPort: Number(fields.get("upcv4")) & 0xffff,
  };
  return packet.type === "query" ? decodeQuery(sender, additionals) : decodeResponse(sender, packet);
}

function decodeQuery(sender: MdnsSender, records: Answer[]): MdnsQuery {
  const names: string[] = [];
  const searches: string[][] = [[]];
  for (const [key, value] of inOrder(findTxt(records, "search")?.entries)) {
    if (key === "n") names.push(value);
    if (key === "i") searches.at(-1)?.push(value);
    if (key === ";") searches.push([]);
  }
  const ping = new Map(findTxt(records, "ping")?.entries).get("n");
  return { kind: "query", sender, names, implements: searches.filter((search) => search.length > 0), ping };
}

function decodeResponse(sender: MdnsSender, { answers = [], additionals = [] }: Packet): MdnsResponse {
  const advertise = findTxt(additionals, "advertise");
  const names: string[] = [];
  let transports = 0;
  for (const [key, value] of inOrder(advertise?.entries)) {
    if (key === "t") transports = parseInt(value, 16);
    if (key === "n" && transports & Transport.tcp) names.push(value);
  }
  const reply = new Map(findTxt(additionals, "ping-reply")?.entries);
  const name = reply.get("n");
  const result = (["SUCCESS", "UNREACHABLE"] as const).find(
    (r) => reply.get("replycode") === PING_PREFIX + r,
  );
  const services = answers.filter((record) => record.type === "SRV");
  return {
    kind: "response",
    sender,
    tcpPort: services.find((record) => record.name.endsWith(SERVICE))?.data.port,
    names,
    ttl: advertise?.ttl ?? RECORD_TTL,
    pingReply: name === undefined ? undefined : { name, result: result ?? "UNKNOWN_NAME" },
  };
}

function findTxt(records: Answer[], label: string) {
  const record = records
    .filter((each) => each.type === "TXT")
    .find(({ name }) => name.startsWith(`${label}.`));
  if (!record) return undefined;
  const entries = [record.data].flat().map((text): [string, string] => {
    const [key = "", ...value] = text.toString().split("=");
    return [key, value.join("=")];
  });
  return { guid: record.name.split(".")[1] ?? "", ttl: record.ttl, entries };
}

/** Sorts `key_<n>` entries by their number and strips it. */
function inOrder(entries: [string, string][] = []): [string, string][] {
  return entries
    .map(([key, value]) => ({ parts: key.split("_"), value }))
    .sort((a, b) => Number(a.parts[1] ?? 0) - Number(b.parts[1] ?? 0))
    .map(({ parts, value }) => [parts[0] ?? "", value]);
}

import dns, { type Answer, type Packet } from "dns-packet";
import { JoyneryError, messageOf } from "../base/errors.ts";
import { familyOf, withoutZone, type Family } from "./ip-address.ts";
import { isGuid } from "./names.ts";
import { IP_TRANSPORTS, maskOf, ipTransportsIn, type IpTransport } from "./session-options.ts";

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
  /** A mask of those on which names are wanted. */
  transports: number;
  /** Patterns of advertised names. */
  names: string[];
  /** Alternative searches, each listing interfaces that one announcement must all have. */
  implements: string[][];
  ping?: string;
}

export type PingResult = "SUCCESS" | "UNREACHABLE" | "UNKNOWN_NAME";

export type Ports = Partial<Record<IpTransport, number>>;

export interface AdvertisedName {
  readonly name: string;
  /** A mask. */
  readonly transports: number;
}

export interface MdnsResponse {
  kind: "response";
  sender: MdnsSender;
  ports: Ports;
  /** Thin clients attach to the router with the lowest. */
  priority: number;
  names: AdvertisedName[];
  /** Seconds for which the names hold. 0 withdraws them. */
  ttl: number;
  pingReply?: { name: string; result: PingResult };
}

export type MdnsPacket = MdnsQuery | MdnsResponse;

type Entry = [key: string, value?: string];

const serviceOf = (transport: IpTransport): string => `_alljoyn._${transport}.local`;
const SERVICE_LABEL = Buffer.from("\x08_alljoyn");
const RECORD_TTL = 120;
const PING_PREFIX = "ALLJOYN_PING_REPLY_";
const HEADER_BYTES = 12;
/** The name with its two framing bytes, the type and the class. */
const QUESTION_BYTES = serviceOf("tcp").length + 2 + 2 + 2;
const ADDRESS_RECORD = { 4: "A", 6: "AAAA" } as const;
const UNICAST_REPLY_WANTED = 0x8001;
/** The most that RFC 6762 allows. */
const MAX_PACKET_BYTES = 9_000;
/** A router sends about ten. Each can lead the decoder through the whole packet, by pointers in its names. */
const MAX_RECORDS = 64;
const COUNTS_AT = [4, 6, 8, 10];
const INVALID_LABEL = 0x40;
/** A TXT string holds 255 bytes, of which the key takes some. */
export const MAX_MDNS_NAME_BYTES = 248;

export function encodeMdnsPacket(packet: MdnsPacket): Buffer {
  if (packet.kind === "response") return dns.encode(responseRecords(packet));
  const bytes = dns.encode(queryRecords(packet));
  // dns-packet cannot express this class.
  ipTransportsIn(packet.transports).forEach((_, index) =>
    bytes.writeUInt16BE(UNICAST_REPLY_WANTED, HEADER_BYTES + (index + 1) * QUESTION_BYTES - 2),
  );
  return bytes;
}

function queryRecords({ sender, transports, names, implements: searches, ping }: MdnsQuery): Packet {
  const alternatives = [
    ...names.map((name): Entry[] => [["n", name]]),
    ...searches.map((interfaces) => interfaces.map((name): Entry => ["i", name])),
  ];
  const search = alternatives.flatMap((entries, index): Entry[] => (index ? [[";"], ...entries] : entries));
  return {
    type: "query",
    id: sender.burstId,
    questions: ipTransportsIn(transports).map((each) => ({ type: "PTR", name: serviceOf(each) })),
    additionals: [
      ping === undefined
        ? txt(`search.${sender.guid}.local`, numbered(search))
        : txt(`ping.${sender.guid}.local`, [["n", ping]]),
      senderInfo(sender, [[`ipv${familyOf(addressOf(sender))}`, addressOf(sender)]]),
    ],
  };
}

function responseRecords({ sender, ports, priority, names, ttl, pingReply }: MdnsResponse): Packet {
  const host = `${sender.guid}.local`;
  const address = addressOf(sender);
  const advertised = [...new Set(names.map(({ transports }) => transports))].flatMap((mask): Entry[] => [
    ["t", mask.toString(16)],
    ...names.filter(({ transports }) => transports === mask).map(({ name }): Entry => ["n", name]),
  ]);
  const service = (transport: IpTransport): Answer[] => {
    const port = ports[transport];
    const instance = `${sender.guid}.${serviceOf(transport)}`;
    if (!port) return [];
    return [
      { type: "PTR", name: serviceOf(transport), ttl: RECORD_TTL, data: instance },
      { type: "SRV", name: instance, ttl: RECORD_TTL, data: { priority, weight: 0, port, target: host } },
      txt(instance, []),
    ];
  };
  return {
    type: "response",
    id: sender.burstId,
    answers: IP_TRANSPORTS.flatMap(service),
    additionals: [
      pingReply
        ? txt(`ping-reply.${host}`, [
            ["n", pingReply.name],
            ["replycode", PING_PREFIX + pingReply.result],
          ])
        : txt(`advertise.${host}`, numbered(advertised), ttl),
      senderInfo(sender, []),
      { type: ADDRESS_RECORD[familyOf(address)], name: host, ttl: RECORD_TTL, data: address },
    ],
  };
}

const addressOf = ({ address = "0.0.0.0" }: MdnsSender): string => withoutZone(address);

function senderInfo(sender: MdnsSender, extra: Entry[]): Answer {
  return txt(`sender-info.${sender.guid}.local`, [
    ["ajpv", `${sender.protocolVersion}`],
    ...extra,
    ["pv", "2"],
    ["sid", `${sender.burstId}`],
    [`upcv${familyOf(addressOf(sender))}`, `${sender.unicastPort}`],
  ]);
}

/** One counter runs across all keys: receivers order and de-duplicate by that number alone. */
const numbered = (entries: Entry[]): Entry[] =>
  entries.map(([key, value], index) => [`${key}_${index + 1}`, value]);

function txt(name: string, entries: Entry[], ttl = RECORD_TTL): Answer {
  const strings = entries.map(([key, value]) => (value === undefined ? key : `${key}=${value}`));
  return { type: "TXT", name, ttl, data: ["txtvers=0", ...strings] };
}

/**
 * Undefined for the mDNS traffic of everything else on the network.
 * Of a sender that gives two addresses, it takes the one of the family that the packet came by.
 */
export function decodeMdnsPacket(bytes: Buffer, cameBy: Family = 4): MdnsPacket | undefined {
  if (!bytes.includes(SERVICE_LABEL)) return undefined;
  const packet = decodeDns(bytes);
  const additionals = packet.additionals ?? [];
  const info = findTxt(additionals, "sender-info");
  if (!info || !isGuid(info.guid)) return undefined;
  const fields = new Map(info.entries);
  const addressIn = (family: Family): string | undefined =>
    fields.get(`ipv${family}`) ??
    additionals.flatMap((record) => (record.type === ADDRESS_RECORD[family] ? record.data : []))[0];
  const otherFamily = cameBy === 4 ? 6 : 4;
  const family = addressIn(cameBy) ? cameBy : otherFamily;
  const sender: MdnsSender = {
    guid: info.guid.toLowerCase(),
    protocolVersion: Number(fields.get("ajpv")) || 10,
    burstId: Number(fields.get("sid")) & 0xffff,
    address: addressIn(family),
    unicastPort: Number(fields.get(`upcv${family}`)) & 0xffff,
  };
  return packet.type === "query" ? decodeQuery(sender, packet) : decodeResponse(sender, packet);
}

function decodeDns(bytes: Buffer): Packet {
  try {
    if (bytes.length > MAX_PACKET_BYTES) throw new Error(`it is over ${MAX_PACKET_BYTES} bytes`);
    const records = COUNTS_AT.reduce((sum, at) => sum + bytes.readUInt16BE(at), 0);
    if (records > MAX_RECORDS) throw new Error(`it has over ${MAX_RECORDS} records`);
    // After a record that runs past the end, dns-packet starts again at the first byte, for each record that is
    // left. That byte is part of the id, which means nothing to us, so it can be one that stops the decoder.
    return dns.decode(Buffer.from(bytes).fill(INVALID_LABEL, 0, 1));
  } catch (error) {
    throw new JoyneryError("malformed", `Malformed mDNS packet: ${messageOf(error)}`);
  }
}

function decodeQuery(sender: MdnsSender, { questions = [], additionals: records = [] }: Packet): MdnsQuery {
  const names: string[] = [];
  const searches: string[][] = [[]];
  for (const [key, value] of inOrder(findTxt(records, "search")?.entries)) {
    if (key === "n") names.push(value);
    if (key === "i") searches.at(-1)?.push(value);
    if (key === ";") searches.push([]);
  }
  const ping = new Map(findTxt(records, "ping")?.entries).get("n");
  const transports = maskOf(
    IP_TRANSPORTS.filter((each) => questions.some(({ name }) => name === serviceOf(each))),
  );
  return {
    kind: "query",
    sender,
    transports,
    names,
    implements: searches.filter((search) => search.length > 0),
    ping,
  };
}

function decodeResponse(sender: MdnsSender, { answers = [], additionals = [] }: Packet): MdnsResponse {
  const advertise = findTxt(additionals, "advertise");
  const names: AdvertisedName[] = [];
  let transports = 0;
  for (const [key, value] of inOrder(advertise?.entries)) {
    if (key === "t") transports = parseInt(value, 16);
    if (key === "n" && transports) names.push({ name: value, transports });
  }
  const reply = new Map(findTxt(additionals, "ping-reply")?.entries);
  const name = reply.get("n");
  const result = (["SUCCESS", "UNREACHABLE"] as const).find(
    (r) => reply.get("replycode") === PING_PREFIX + r,
  );
  const services = answers.filter((record) => record.type === "SRV");
  const portOf = (transport: IpTransport): number | undefined =>
    services.find((record) => record.name.endsWith(serviceOf(transport)))?.data.port;
  return {
    kind: "response",
    sender,
    ports: { tcp: portOf("tcp"), udp: portOf("udp") },
    priority: services[0]?.data.priority ?? 0,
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
  const entries = (Array.isArray(record.data) ? record.data : [record.data]).map((each): [string, string] => {
    const text = each.toString();
    const equals = text.indexOf("=");
    return equals < 0 ? [text, ""] : [text.slice(0, equals), text.slice(equals + 1)];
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

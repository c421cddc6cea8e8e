// Messages, greetings, discovery packets, rules and addresses, and the recorder that sees them all.
import { formatBusAddress, parseBusAddress } from "../../core/net/bus-address.ts";
import type { Connection } from "../../core/net/network.ts";
import { handshakeWithRouter, readHello } from "../../core/router/connection/handshake.ts";
import { handshakeAsLeaf } from "../../core/router/connection/leaf-handshake.ts";
import { MessageStream } from "../../core/router/connection/message-stream.ts";
import type { Outbox } from "../../core/rpc/outbox.ts";
import handshakes from "../../core/security/recorded-handshakes.json";
import { FakeClock } from "../../core/testing/fake-clock.ts";
import { recorded } from "../../core/testing/recorded.ts";
import { encodeCapture } from "../../core/traffic/capture.ts";
import { detailOf } from "../../core/traffic/detail.ts";
import { Recorder } from "../../core/traffic/recorder.ts";
import { expand, type HeaderField } from "../../core/wire/compressed-header.ts";
import { toJson } from "../../core/wire/json-values.ts";
import { decodeLegacyPacket } from "../../core/wire/legacy-packet.ts";
import { matchesRule, parseMatchRule } from "../../core/wire/match-rule.ts";
import { decodeMdnsPacket } from "../../core/wire/mdns-packet.ts";
import {
  decodeMessage,
  encodeMessage,
  Flag,
  hasFlag,
  readBody,
  withSender,
  type Draft,
} from "../../core/wire/message.ts";
import { variant } from "../../core/wire/values.ts";
import {
  anyOf,
  messageBody,
  messageHeader,
  overwrite,
  packed,
  raw,
  series,
  text,
  unpacked,
} from "./mutate.ts";
import { latin1, withoutErrors, type Target } from "./target.ts";

const GUID = "0123456789abcdef0123456789abcdef";
const bytesOf = (draft: Draft): Buffer => encodeMessage(draft, 1).bytes;
const reply = (signature: string, ...values: Draft["values"]): Buffer =>
  bytesOf({ type: "return", replySerial: 1, signature, values });
const call = (member: string, signature: string, ...values: Draft["values"]): Draft => ({
  ...{ type: "call", path: "/a/Password", member, signature, values },
});

const SETTINGS = new Map([
  ["Passcode", variant("ay", Buffer.from("000000"))],
  ["Url", variant("s", "http://me:secret@10.0.0.1/a?b")],
]);
const MESSAGES = [
  ...[recorded.busHello, recorded.announce, recorded.heatProperty, recorded.notify, recorded.thinHello],
  ...handshakes[0].messages.slice(4).map((message) => Buffer.from(message, "base64")),
  bytesOf(call("UpdateConfigurations", "sa{sv}", "en", SETTINGS)),
  bytesOf(call("ConfigureWiFi", "ssn", "home", "secret", -1)),
  bytesOf(call("Set", "ssv", "a.b", "Value", variant("(qs)", [1, "a"]))),
  bytesOf({
    ...call("All", "ybnxtdogaas", 1, true, -1, -1n, 1n, 0.5, "/a", "a{sv}", [["a"]]),
    littleEndian: false,
  }),
  bytesOf({ type: "error", replySerial: 1, errorName: "a.b", signature: "sq", values: ["No", 1] }),
];
const MDNS = [recorded.mdnsResponse, recorded.mdnsImplementsQuery, recorded.thinQuery];
const LEGACY = [recorded.isAtV0, recorded.isAtV1, recorded.whoHasV0, recorded.whoHasV1];

const EXPANSION: HeaderField[] = [
  [1, variant("o", "/a")],
  [2, variant("s", "a.b")],
  [3, variant("s", "C")],
  [8, variant("g", "u")],
  [17, variant("q", 9)],
  [19, variant("u", 7)],
];
const COMPRESSED = [0, Flag.encrypted].map((flag) =>
  decodeMessage(bytesOf({ type: "signal", flags: Flag.compressed | flag, token: 5 })),
);
const ANNOUNCE = decodeMessage(recorded.announce);

const GREETINGS = latin1(
  `\0AUTH ANONYMOUS\r\nINFORM_PROTO_VERSION 12\r\nBEGIN ${GUID}\r\n`,
  "\0AUTH EXTERNAL 30\r\nNEGOTIATE_UNIX_FD\r\nEXTENSION_NEGOTIATE_VERSION 269090816\r\nBEGIN\r\n",
  "\0AUTH\r\nCANCEL\r\nAUTH EXTERNAL\r\nDATA 30\r\nBEGIN\r\n",
);
const ENDS = { local: { address: "10.0.0.1", port: 9956 }, remote: { address: "10.0.0.2", port: 9956 } };

/** A peer that says all this, and hangs up. */
function streamOf(...chunks: Buffer[]): MessageStream {
  const ignore = (): void => {};
  const connection = { transport: "unix", credentials: { uid: 0, gid: 0 }, ...ENDS, queuedBytes: 0 } as const;
  let hangUp = ignore;
  const stream = new MessageStream({
    ...connection,
    ...{ write: ignore, end: ignore, destroy: ignore },
    start(onData, onClose) {
      hangUp = () => (chunks.forEach(onData), onClose());
    },
  });
  hangUp();
  return stream;
}

const clock = new FakeClock();

/** Records something, and then shows and exports it. */
function record(feed: (recorder: Recorder) => void) {
  return withoutErrors(() => {
    const recorder = new Recorder(clock);
    feed(recorder);
    encodeCapture(recorder.after());
    return recorder.after().map(detailOf)[0];
  });
}

const tapOf = (recorder: Recorder) => recorder.connection({ transport: "tcp", ...ENDS } as Connection);

export const WIRE_TARGETS: Target[] = [
  {
    name: "message-header",
    samples: MESSAGES,
    mutate: messageHeader,
    run: (input) => withSender(decodeMessage(input), ":a.1"),
  },
  {
    name: "message-body",
    samples: MESSAGES.filter((bytes) => !hasFlag(decodeMessage(bytes), "encrypted")),
    mutate: messageBody,
    run: (input) => readBody(decodeMessage(input)).map(toJson),
  },
  {
    name: "compressed-header",
    samples: [reply("a(yv)", EXPANSION), reply("a(yv)", EXPANSION.slice(0, 3))],
    mutate: messageBody,
    run(input) {
      const [rule] = readBody(decodeMessage(input));
      return COMPRESSED.every((message) => expand(message, rule as HeaderField[]));
    },
  },
  {
    name: "sasl-server",
    samples: GREETINGS,
    mutate: text,
    run: (input) => readHello(streamOf(input, recorded.busHello), GUID),
  },
  {
    name: "sasl-client",
    samples: [
      packed([...latin1(`OK ${GUID}\r\n`), reply("ssu", ":a.1", GUID, 12)]),
      packed([...latin1(`OK ${GUID}\r\n`, "INFORM_PROTO_VERSION 12\r\n"), reply("s", ":a.2")]),
    ],
    mutate: series(anyOf(text, overwrite)),
    run(input) {
      const chunks = unpacked(input);
      const outbox = { compose: () => ANNOUNCE } as unknown as Outbox;
      const stream = streamOf(...chunks);
      return chunks.length > 2
        ? handshakeAsLeaf(stream, GUID)
        : handshakeWithRouter(stream, outbox, GUID, false);
    },
  },
  { name: "mdns", samples: MDNS, mutate: raw, run: (input) => decodeMdnsPacket(input) },
  { name: "name-service", samples: LEGACY, mutate: raw, run: decodeLegacyPacket },
  {
    name: "match-rule",
    samples: latin1(
      "type='signal',interface='org.alljoyn.About',sessionless='t',implements='com.*.sam?le'",
      "sender=':a.1',member='B',path='/a',destination='a.b',eavesdrop='false'",
      "type=signal, arg0='a', arg1path='/a/', arg0namespace='a.b', path_namespace='/'",
    ),
    mutate: text,
    run(input) {
      const rule = parseMatchRule(input.toString());
      withoutErrors(() => matchesRule(rule, ANNOUNCE));
      return rule;
    },
  },
  {
    name: "bus-address",
    samples: latin1(
      ...["tcp:iface=*,port=9955", "udp:u4addr=10.0.0.1,u4port=1", "tcp:addr=fe80::1%eth0"],
      ...["unix:abstract=alljoyn", "npipe:name=a", "slap:type=uart,dev=/a,baud=9600,parity=odd,stopbits=2"],
    ),
    mutate: text,
    run: (input) => formatBusAddress(parseBusAddress(input.toString())),
  },
  {
    name: "traffic-message",
    samples: MESSAGES,
    mutate: anyOf(messageBody, messageBody, messageHeader),
    run(input) {
      const message = decodeMessage(input);
      return record((recorder) => tapOf(recorder).message("received", message));
    },
  },
  {
    name: "traffic-other",
    samples: [...MDNS, ...LEGACY, ...GREETINGS],
    mutate: raw,
    run(input) {
      const detail = input.includes("\r\n")
        ? record((recorder) => tapOf(recorder).lines("received", input))
        : record((recorder) => recorder.datagram("received", ENDS, input));
      return detail.subject !== "Malformed";
    },
  },
];

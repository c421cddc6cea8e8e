import { messageOf } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import { MDNS_GROUP } from "../discovery/mdns-discovery.ts";
import { systemClock, type Clock } from "../net/clock.ts";
import type { Connection } from "../net/network.ts";
import type { ConnectionTap, Direction, Ends, Tap } from "../router/tap.ts";
import { expectsReply, isReply, type Message } from "../wire/message.ts";
import { isUniqueName } from "../wire/names.ts";
import { OpenCalls } from "./calls.ts";
import { subjectOf, type Entry, type Route } from "./entry.ts";
import { copyOf, MAX_BODY_BYTES, redact } from "./redact.ts";
import { hideInSaslLines, secretsOf, secretsOfReply } from "./secrets.ts";

const LIMITS = { entries: 10_000, bytes: 8 << 20 };
const MAX_WARNINGS = 100;
/** Further apart than this, the wall clock was set, or the computer has slept. */
const CLOCK_STEP_MS = 50;
const ALLJOYN_SERVICE = Buffer.from("\x08_alljoyn");
const NO_BYTES = Buffer.alloc(0);

/** The latest traffic of a router, without its secrets. Pass it to the router as its `tap`. */
export class Recorder implements Tap {
  readonly warnings: { time: number; message: string }[] = [];
  readonly #entries = new Map<number, Entry>();
  readonly #calls = new OpenCalls();
  #oldestId = 1;
  #nextId = 1;
  #bytes = 0;
  #connections = 0;
  #epoch = 0;

  constructor(
    private readonly clock: Clock = systemClock,
    private readonly limits = LIMITS,
  ) {}

  /** Every entry before this one has been dropped. */
  get oldestId(): number {
    return this.#oldestId;
  }

  get(id: number): Entry | undefined {
    return this.#entries.get(id);
  }

  /** Returns the entries after this id, in order. */
  after(id = 0): Entry[] {
    const entries: Entry[] = [];
    for (let next = Math.max(id + 1, this.#oldestId); ; next++) {
      const entry = this.get(next);
      if (!entry) return entries;
      entries.push(entry);
    }
  }

  clear(): void {
    this.#entries.clear();
    this.#oldestId = this.#nextId;
    this.#bytes = 0;
  }

  /** A `warn` whose warnings are also kept here. */
  noting(warn: Warn): Warn {
    return (message) => {
      this.warnings.push({ time: this.clock.wallTime(), message });
      if (this.warnings.length > MAX_WARNINGS) this.warnings.shift();
      warn(message);
    };
  }

  connection({ transport, local, remote }: Connection): ConnectionTap {
    const route: Route = { number: ++this.#connections, transport, local, remote };
    return {
      lines: (direction, lines) => {
        const bytes = copyOf(Buffer.from(hideInSaslLines(lines.toString("latin1")), "latin1"));
        const isRedacted = !bytes.equals(lines);
        this.#add({ kind: "greeting", ...this.#stamp(direction, bytes.length), route, bytes, isRedacted });
      },
      message: (direction, message) => this.#addMessage(direction, route, message),
      closed: (cause) => {
        const reason = cause === undefined ? undefined : messageOf(cause);
        this.#add({ kind: "closed", ...this.#stamp("sent", 0), route, bytes: NO_BYTES, reason });
      },
    };
  }

  datagram(direction: Direction, route: Ends, bytes: Buffer): void {
    const kind = bytes.includes(ALLJOYN_SERVICE) ? "mdns" : "name-service";
    // The mDNS of printers and phones is none of our business.
    if (kind !== "mdns" && [route.local.port, route.remote.port].includes(MDNS_GROUP.port)) return;
    this.#add({ kind, ...this.#stamp(direction, bytes.length), route, bytes: copyOf(bytes, MAX_BODY_BYTES) });
  }

  #addMessage(direction: Direction, route: Route, message: Message): void {
    const { bytes, body, expansion, ...header } = message;
    const { sender } = header;
    if (direction === "received" && sender && isUniqueName(sender)) route.busName ??= sender;
    const common = { kind: "message", ...this.#stamp(direction, bytes.length), route, header } as const;
    const at = this.clock.now();

    if (isReply(header)) {
      const asked = this.#calls.answeredBy(direction, route, header);
      const call = asked && { ...asked.call, tookMs: at - asked.at };
      this.#add({ ...common, ...redact(message, secretsOfReply(message, asked?.secrets)), call });
      return;
    }
    const secrets = secretsOf(message);
    if (expectsReply(header)) {
      const call = { id: common.id, subject: subjectOf(header), destination: header.destination };
      this.#calls.add(direction, route, header, { call, at, secrets });
    }
    this.#add({ ...common, ...redact(message, secrets.own) });
  }

  /** The wall clock has only whole milliseconds, so the other one supplies the fraction. */
  #stamp(direction: Direction, size: number) {
    const now = this.clock.now();
    const epoch = this.clock.wallTime() - now;
    if (Math.abs(epoch - this.#epoch) > CLOCK_STEP_MS) this.#epoch = epoch;
    return { id: this.#nextId, time: this.#epoch + now, direction, size };
  }

  #add(entry: Entry): void {
    this.#entries.set(this.#nextId++, entry);
    this.#bytes += entry.bytes.length;
    while (this.#entries.size > this.limits.entries || this.#bytes > this.limits.bytes) {
      this.#bytes -= this.get(this.#oldestId)?.bytes.length ?? 0;
      this.#entries.delete(this.#oldestId++);
    }
  }
}

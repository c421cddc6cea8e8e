// Sends one subscriber its events: UPnP Device Architecture 1.1, section 4.3.
import { randomUUID } from "node:crypto";
import { request } from "node:http";
import { sleep, withinTime, type Clock } from "../../../net/clock.ts";
import type { UpnpService, UpnpValue } from "./device.ts";
import type { Peer } from "./subnets.ts";
import { formatValue } from "./values.ts";
import { element, textElements, XML_TYPE, xmlDocument } from "./xml.ts";

/** The AV services allow five events a second. */
const MIN_GAP_MS = 200;
const ANSWER_MS = 30_000;
const FIRST_RETRY_MS = 1_000;
const LONGEST_RETRY_MS = 30_000;
const LAST_SEQ = 2 ** 32 - 1;

type Values = Readonly<Record<string, UpnpValue>>;

/** It has no queue. Whenever it is free, it sends what differs from what the subscriber has. */
export class Subscriber {
  readonly sid = `uuid:${randomUUID()}`;
  readonly #ending = new AbortController();
  #delivered: Values = {};
  #seq = 0;
  #failures = 0;
  /** No event may overtake the reply that names the subscription. */
  #phase: "held" | "idle" | "sending" = "held";

  constructor(
    readonly peer: Peer,
    private readonly callbacks: readonly URL[],
    private readonly service: () => UpnpService,
    private readonly clock: Clock,
  ) {}

  start(): Promise<void> {
    this.#phase = "idle";
    this.service().onSubscribed?.(this.#ending.signal);
    return this.catchUp();
  }

  /** Rejects only if the service throws. */
  async catchUp(): Promise<void> {
    if (this.#phase !== "idle") return;
    this.#phase = "sending";
    try {
      // The changes of one moment belong in one event.
      await Promise.resolve();
      while (!this.#ending.signal.aborted) {
        const values = this.service().evented();
        const changes = Object.entries(values).filter(([name, value]) => value !== this.#delivered[name]);
        if (changes.length === 0) return;
        const pauseMs = await this.#send(Object.fromEntries(changes));
        await sleep(this.clock, pauseMs, this.#ending.signal);
      }
    } finally {
      this.#phase = "idle";
    }
  }

  end(): void {
    this.#ending.abort();
  }

  /** Resolves to the time until the next event may be sent. */
  async #send(changes: Values): Promise<number> {
    const startedAt = this.clock.now();
    const isDelivered = await this.#deliver(writeEvent(this.service().toEvent?.(changes) ?? changes));
    if (isDelivered || this.#seq > 0) this.#seq = (this.#seq % LAST_SEQ) + 1;
    if (isDelivered) {
      this.#delivered = { ...this.#delivered, ...changes };
      this.#failures = 0;
      return startedAt + MIN_GAP_MS - this.clock.now();
    }
    // It may yet have arrived, so only all values make the subscriber's state certain again.
    this.#delivered = {};
    this.#failures++;
    return Math.min(FIRST_RETRY_MS * 2 ** (this.#failures - 1), LONGEST_RETRY_MS);
  }

  async #deliver(body: string): Promise<boolean> {
    for (const url of this.callbacks) {
      if (this.#ending.signal.aborted) break;
      if (await this.#notify(url, body)) return true;
    }
    return false;
  }

  /** Only the status is read, so a redirect is just a failure. */
  async #notify(url: URL, body: string): Promise<boolean> {
    const notify = request(url, {
      method: "NOTIFY",
      agent: false,
      localAddress: this.peer.adapter.address,
      // Small controllers end their lines as they like, and the connection carries nothing else.
      insecureHTTPParser: true,
      headers: {
        "CONTENT-TYPE": XML_TYPE,
        "CONTENT-LENGTH": Buffer.byteLength(body),
        NT: "upnp:event",
        NTS: "upnp:propchange",
        SID: this.sid,
        SEQ: this.#seq,
      },
    });
    const answered = new Promise<number | undefined>((resolve) => {
      notify.on("response", ({ statusCode }) => resolve(statusCode));
      notify.on("error", () => resolve(undefined));
      notify.on("close", () => resolve(undefined));
    });
    notify.end(body);
    const status = await withinTime(this.clock, ANSWER_MS, answered, this.#ending.signal);
    notify.destroy();
    return status !== undefined && status >= 200 && status < 300;
  }
}

function writeEvent(values: Values): string {
  const properties = Object.entries(values).map(([name, value]) =>
    element("e:property", textElements({ [name]: formatValue(value) })),
  );
  return xmlDocument(element("e:propertyset", properties, { "xmlns:e": "urn:schemas-upnp-org:event-1-0" }));
}

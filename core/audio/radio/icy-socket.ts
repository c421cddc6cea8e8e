import { connect, isIP, type Socket } from "node:net";
import { Duplex } from "node:stream";
import { connect as connectTls } from "node:tls";
import { socketHostOf } from "../../base/url.ts";
import { checkLiteral, guardedLookup, type Guarded } from "./guard.ts";

const ICY = "ICY ";

/** A connection for Node's HTTP client, which would refuse the "ICY 200 OK" of an old Shoutcast server. */
export class IcySocket extends Duplex {
  readonly #socket: Socket;
  /** The first bytes, until there are enough to tell. */
  #start: Buffer | undefined = Buffer.alloc(0);
  isIcy = false;

  /** Fails, now or later, if the server is out of reach. */
  constructor(url: URL, guarded: Guarded) {
    super();
    this.#socket = connectTo(url, guarded)
      .on("data", (bytes: Buffer) => this.#receive(bytes))
      .on("end", () => this.push(null))
      .on("error", (error) => this.destroy(error));
  }

  override _read(): void {
    this.#socket.resume();
  }

  override _write(bytes: Buffer, _encoding: string, done: () => void): void {
    this.#socket.write(bytes);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#socket.destroy();
    done(error);
  }

  #receive(bytes: Buffer): void {
    const passed = this.#start ? this.#readStart(Buffer.concat([this.#start, bytes])) : bytes;
    if (passed && !this.push(passed)) this.#socket.pause();
  }

  #readStart(start: Buffer): Buffer | undefined {
    this.#start = start.length < ICY.length ? start : undefined;
    if (this.#start) return undefined;
    this.isIcy = start.toString("latin1", 0, ICY.length) === ICY;
    return this.isIcy ? Buffer.concat([Buffer.from("HTTP/1.0 "), start.subarray(ICY.length)]) : start;
  }
}

/** No proxy is used, whatever the environment says. */
function connectTo(url: URL, guarded: Guarded): Socket {
  checkLiteral(url, guarded);
  const isSecure = url.protocol === "https:";
  const host = socketHostOf(url);
  const lookup = guarded.reach && guardedLookup(guarded);
  const options = { host, port: Number(url.port) || (isSecure ? 443 : 80), lookup, autoSelectFamily: true };
  return isSecure ? connectTls({ ...options, servername: isIP(host) ? undefined : host }) : connect(options);
}

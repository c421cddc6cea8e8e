import { Emitter } from "../../base/emitter.ts";
import type { SerialAddress } from "../../net/bus-address.ts";
import type { Clock } from "../../net/clock.ts";
import { encodeFrame, FrameReader, type Frame } from "./frames.ts";
import { SlapLink } from "./link.ts";
import type { OpenSerialPort, SerialPort } from "./serial-port.ts";

/** An open serial port, which carries one link after another. */
export class Line {
  /** The peer has spoken while there was no link. A handler may make one, which then gets that frame. */
  readonly peerActive = new Emitter();
  readonly closed: Promise<void>;
  readonly #reader = new FrameReader();
  readonly #closing = new Emitter();
  #port: SerialPort | undefined;
  #link: SlapLink | undefined;

  static async open(at: SerialAddress, clock: Clock, openPort: OpenSerialPort): Promise<Line> {
    const line = new Line(clock, at.baud);
    const onData = (bytes: Buffer): void => line.#reader.read(bytes).forEach((frame) => line.#receive(frame));
    line.#port = await openPort(at, { onData, onLost: () => line.close() }, clock);
    return line;
  }

  private constructor(
    private readonly clock: Clock,
    private readonly baud: number,
  ) {
    this.closed = new Promise((resolve) => this.#closing.on(() => resolve(this.#port?.close())));
  }

  startLink(): SlapLink {
    this.#link = new SlapLink(this.clock, this.baud, (frame) => this.#port?.write(encodeFrame(frame)));
    return this.#link;
  }

  close(): void {
    this.#link?.destroy();
    this.#closing.emit();
    this.#port = undefined;
  }

  #receive(frame: Frame): void {
    if (this.#link?.isClosed === false) {
      this.#link.receive(frame);
      // A CONN that ended one link also begins the next.
      if (!this.#link.isClosed || frame.kind !== "CONN") return;
    }
    if (!this.#port || frame.kind === "DISC" || frame.kind === "DRSP") return;
    this.peerActive.emit();
    this.#link?.receive(frame);
  }
}

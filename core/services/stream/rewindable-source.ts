import type { PcmSource } from "../../audio/pcm.ts";

/** Packets from a source, the newest of which can be taken again. A pipe cannot seek, so they are kept. */
export class RewindableSource {
  /** How far the packets taken so far reach. */
  position = 0;
  #kept: Buffer[] = [];
  #keptBytes = 0;
  readonly #upcoming: Buffer[] = [];
  #reading: Promise<void> | undefined;
  #isDrained = false;

  constructor(
    private readonly source: PcmSource,
    private readonly packetBytes: number,
    private readonly keepBytes: number,
  ) {}

  get isAtEnd(): boolean {
    return this.#isDrained && this.#upcoming.length === 0;
  }

  /** Resolves when `take` has a packet, or the end is reached. */
  async prepare(): Promise<void> {
    if (this.#upcoming.length > 0 || this.#isDrained) return;
    await (this.#reading ??= this.source.read(this.packetBytes).then((packet) => {
      this.#reading = undefined;
      if (packet.length > 0) this.#upcoming.push(packet);
      else this.#isDrained = true;
    }));
  }

  take(): Buffer | undefined {
    const packet = this.#upcoming.shift();
    if (!packet) return undefined;
    this.position += packet.length;
    this.#kept.push(packet);
    this.#keptBytes += packet.length;
    while (this.#keptBytes > this.keepBytes + this.packetBytes) {
      this.#keptBytes -= this.#kept.shift()?.length ?? 0;
    }
    return packet;
  }

  rewind(bytes: number): void {
    const again = Buffer.concat(this.#kept).subarray(Math.max(this.#keptBytes - bytes, 0));
    const packets = Array.from({ length: Math.ceil(again.length / this.packetBytes) }, (_, index) =>
      again.subarray(index * this.packetBytes, (index + 1) * this.packetBytes),
    );
    this.#upcoming.unshift(...packets);
    this.position -= again.length;
    this.#kept = [];
    this.#keptBytes = 0;
  }
}

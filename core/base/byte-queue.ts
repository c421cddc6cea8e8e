/** Bytes that arrive in pieces. Only what spans two pieces is copied, and only once. */
export class ByteQueue {
  #front: Buffer = Buffer.alloc(0);
  /** The larger buffer that `#front` is the start of, while pieces are being joined. */
  #room: Buffer | undefined;
  readonly #pieces: Buffer[] = [];

  push(piece: Buffer): void {
    this.#pieces.push(piece);
  }

  /** At least `size` bytes, or all if there are fewer. */
  peek(size: number): Buffer {
    while (this.#front.length < size) {
      const piece = this.#pieces.shift();
      if (!piece) break;
      if (this.#front.length === 0) this.#front = piece;
      else this.#gather(piece, size);
    }
    return this.#front;
  }

  take(size: number): Buffer {
    const front = this.peek(size);
    this.#front = front.subarray(size);
    this.#room = undefined;
    return front.subarray(0, size);
  }

  takeAll(): Buffer {
    return Buffer.concat([this.take(this.#front.length), ...this.#pieces.splice(0)]);
  }

  #gather(piece: Buffer, size: number): void {
    if (!this.#room || this.#room.length < size) {
      this.#room = Buffer.allocUnsafe(size);
      this.#front.copy(this.#room);
    }
    const copied = piece.copy(this.#room, this.#front.length);
    this.#front = this.#room.subarray(0, this.#front.length + copied);
    if (copied < piece.length) this.#pieces.unshift(piece.subarray(copied));
  }
}

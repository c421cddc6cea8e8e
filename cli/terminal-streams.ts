// Standard output and standard error, whose readers may stall or leave, and whose disks may fill up.
import { closeSync, fstatSync, writeFileSync } from "node:fs";
import { isatty } from "node:tty";
import { Emitter } from "../core/base/emitter.ts";
import { fileError, systemCode, type JoyneryError } from "../core/base/errors.ts";

const MAX_UNREAD_MB = 8;
/** The reader has left, as `head` does, or the terminal was closed. That is no failure of the command. */
const READER_LEFT = ["EPIPE", "ECONNRESET", "EOF"];

type Stream = NodeJS.WriteStream & { fd: number };

/** One of the two cannot be written, for another reason than that its reader has left. */
export const outputFailed = new Emitter<JoyneryError>();

class Output {
  readonly #lost = new AbortController();
  readonly #isFile: boolean;

  constructor(
    private readonly stream: Stream,
    private readonly title: string,
  ) {
    this.#isFile = fstatSync(stream.fd).isFile();
    stream.on("error", (error) => this.close(error));
  }

  /** Aborted once nothing more can be written. */
  get lost(): AbortSignal {
    return this.#lost.signal;
  }

  get isStalled(): boolean {
    return this.stream.writableLength > MAX_UNREAD_MB * 2 ** 20;
  }

  write(text: string): void {
    if (this.lost.aborted) return;
    try {
      // The stream would not notice a disk that takes only a part.
      if (this.#isFile) writeFileSync(this.stream.fd, text);
      else this.stream.write(Buffer.from(text));
    } catch (error) {
      this.close(error);
    }
  }

  close(cause: unknown): void {
    if (this.lost.aborted) return;
    const code = systemCode(cause) ?? "";
    const hasReaderLeft = READER_LEFT.includes(code) || (code === "EIO" && this.stream.isTTY);
    this.#lost.abort();
    if (!hasReaderLeft) outputFailed.emit(fileError("write", this.title, cause));
  }
}

const errors = new Output(process.stderr, "standard error");
const results = new Output(process.stdout, "standard output");

// Node restores a terminal's settings as it exits, and aborts if that terminal was closed meanwhile.
const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
process.on("exit", () => {
  for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
});

export const outputLost = results.lost;

/** Results have no gaps, so they end where their reader has stalled. */
export function writeOutput(text: string): void {
  if (results.isStalled) results.close(new Error(`its reader is more than ${MAX_UNREAD_MB} MB behind`));
  results.write(text);
}

let droppedLines = 0;

/** A log goes on when its reader does, and says how much is missing. */
export function writeError(text: string): void {
  if (errors.isStalled) {
    if (droppedLines === 0) process.stderr.once("drain", reportDroppedLines);
    droppedLines++;
  } else errors.write(text);
}

function reportDroppedLines(): void {
  errors.write(`joynery: ${droppedLines} lines were left out, as standard error was not being read.\n`);
  droppedLines = 0;
}

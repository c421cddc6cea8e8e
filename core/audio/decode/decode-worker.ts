// The decoding thread. It serves any number of sources, each through a port of its own.
import { Readable } from "node:stream";
import { parentPort, type MessagePort } from "node:worker_threads";
import { toFailure } from "../../base/errors.ts";
import { StreamReader, type ByteReader } from "../byte-reader.ts";
import { FileReader, openReader, type ReadableFile } from "../file-reader.ts";
import { framesIn } from "../source.ts";
import { refusingBitstreams } from "./bitstream-check.ts";
import { decodingError, startDecoding } from "./decoders.ts";
import { joinSamples, type Blocks } from "./decoding.ts";
import { splice } from "./splice.ts";
import type { DecodingJob, NewSource, SourceReply, SourceReport, SourceRequest } from "./thread-messages.ts";

/** A message costs about as much as decoding a block, so a file's blocks are sent together. A stream's cannot wait. */
const FILE_BATCH_SAMPLES = 65_536;

// The libraries log damage, which would end up in the terminal.
console.error = () => {};

parentPort?.on("message", (source: NewSource) => void serve(source));

async function serve({ job: { container, name, file }, port }: NewSource): Promise<void> {
  const fail = (error: unknown) =>
    send(port, { type: "failure", failure: toFailure(decodingError(name, error)) });
  const closed = new Promise((resolve) => port.once("close", resolve));
  try {
    const reader = await readerFor(file, port);
    void closed.then(() => reader.close());
    await reader.seek(file?.offset ?? 0);
    const decoding = await startDecoding(container, reader, name);
    const spliced = splice(decoding, framesIn(decoding.format, file?.fromMs ?? 0));
    const blocks = decoding.format.fits16Bits ? refusingBitstreams(spliced, name) : spliced;
    const replies = file ? inBatches(blocks) : oneByOne(blocks);
    port.on("message", ({ type }: SourceRequest) => {
      if (type === "read") replies.next().then(({ value }) => value && send(port, value), fail);
    });
    send(port, { type: "opened", format: decoding.format, tags: file ? undefined : decoding.tags });
  } catch (error) {
    fail(error);
  }
}

function send(port: MessagePort, report: SourceReport): void {
  port.postMessage(report, report.type === "samples" ? [report.samples.buffer] : []);
}

async function readerFor(file: DecodingJob["file"], port: MessagePort): Promise<ByteReader> {
  if (!file) return new StreamReader(bytesFrom(port));
  return "path" in file ? openReader(file.path) : new FileReader(fileBehind(port), file.size);
}

function fileBehind(port: MessagePort): ReadableFile {
  let receive: ((bytes: Uint8Array) => void) | undefined;
  port.on("message", (request: SourceRequest) => {
    if (request.type === "bytes") receive?.(request.bytes);
  });
  return {
    async read(target, at, length, offset) {
      const bytes = await new Promise<Uint8Array>((resolve) => {
        receive = resolve;
        send(port, { type: "needs-bytes", span: { offset, length } });
      });
      target.set(bytes, at);
      return { bytesRead: bytes.length };
    },
    close: async () => receive?.(new Uint8Array()),
  };
}

function bytesFrom(port: MessagePort): Readable {
  const stream = new Readable({ highWaterMark: 0, read: () => send(port, { type: "needs-bytes" }) });
  port.on("message", (request: SourceRequest) => {
    if (request.type === "bytes") stream.push(request.bytes.length > 0 ? request.bytes : null);
  });
  return stream;
}

async function* inBatches(blocks: Blocks): AsyncGenerator<SourceReply, undefined> {
  let batch: Float32Array[] = [];
  let next = await blocks.next();
  for (; !next.done; next = await blocks.next()) {
    batch.push(next.value.samples);
    if (batch.reduce((sum, { length }) => sum + length, 0) < FILE_BATCH_SAMPLES) continue;
    yield { type: "samples", samples: joinSamples(batch) };
    batch = [];
  }
  if (batch.length > 0) yield { type: "samples", samples: joinSamples(batch) };
  yield { type: "ended", isCutOff: next.value === "cut-off" };
}

async function* oneByOne(blocks: Blocks): AsyncGenerator<SourceReply, undefined> {
  let next = await blocks.next();
  for (; !next.done; next = await blocks.next()) {
    yield { type: "samples", samples: next.value.samples.slice(), tags: next.value.tags };
  }
  yield { type: "ended", isCutOff: next.value === "cut-off" };
}

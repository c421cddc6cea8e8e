import type { MessagePort } from "node:worker_threads";
import type { Failure } from "../../base/errors.ts";
import type { SourceFormat, Tags } from "../source.ts";

export const DECODED_HERE = ["flac", "mp3", "ogg", "aiff", "mp4"] as const;
export type DecodedHere = (typeof DECODED_HERE)[number];

/** For a file that is not on this computer, the thread asks for the bytes too. */
type FilePlace = { readonly path: string } | { readonly size: number };

export interface DecodingJob {
  readonly container: DecodedHere;
  /** For messages. */
  readonly name: string;
  /** Without one, the thread asks for the bytes of a stream. */
  readonly file?: FilePlace & { readonly offset: number; readonly fromMs: number };
}

/** Each source has a port of its own, and closing either end closes the source. */
export interface NewSource {
  readonly job: DecodingJob;
  readonly port: MessagePort;
}

export type SourceRequest =
  | { readonly type: "read" }
  /** Empty at the end. */
  | { readonly type: "bytes"; readonly bytes: Uint8Array };

export type SourceReply =
  | { readonly type: "opened"; readonly format: SourceFormat; readonly tags?: Tags }
  | { readonly type: "samples"; readonly samples: Float32Array<ArrayBuffer>; readonly tags?: Tags }
  | { readonly type: "ended"; readonly isCutOff: boolean }
  | { readonly type: "failure"; readonly failure: Failure };

/** The part of a file that is wanted. A stream's next bytes are wanted without one. */
export interface Span {
  readonly offset: number;
  readonly length: number;
}

export type SourceReport = SourceReply | { readonly type: "needs-bytes"; readonly span?: Span };

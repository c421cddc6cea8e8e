import type { Readable } from "node:stream";
import type { Access } from "./access.ts";

/** What the web server offers. It knows nothing of the API but this. */
export interface Backend {
  /** The folder of the built pages. */
  readonly pagesDir: string;
  /** Of answers and events that one page has not read. */
  readonly maxUnreadBytes: number;
  isRunning(): boolean;
  /** `receive` throws if the text is no request. */
  openSession(send: (text: string) => void, access: Access): { receive(text: string): void; close(): void };
  /** Resolves to the path of the copy. */
  storeUpload(content: Readable, bytes: number, place?: { name: string; folder?: string }): Promise<string>;
}

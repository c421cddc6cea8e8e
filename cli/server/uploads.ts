import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Outcome } from "../../core/api/protocol.ts";
import { fileError, JoyneryError, toFailure } from "../../core/base/errors.ts";
import { ignoreFailure } from "../../core/base/log.ts";

/** For all copies together. Past it the oldest go. */
const MAX_BYTES = 2 ** 33;

/** A browser does not tell a file's path, so it sends a copy. */
export class Uploads {
  readonly #copies: { folder: string; bytes: number }[] = [];

  async receive(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const outcome: Outcome<string> = await this.#store(request).then(
      (value) => ({ ok: true, value }),
      (error: unknown) => ({ ok: false, error: toFailure(error) }),
    );
    response.writeHead(200, { "Content-Type": "application/json" }).end(JSON.stringify(outcome));
  }

  removeAll(): Promise<void> {
    return this.#keepOnly(-1);
  }

  async #store(request: IncomingMessage): Promise<string> {
    const bytes = Number(request.headers["content-length"]);
    if (!(bytes <= MAX_BYTES)) {
      throw new JoyneryError(
        "too-large",
        "That file is over 8 GB. Play it from the desktop app or the command line.",
      );
    }
    try {
      const folder = await mkdtemp(join(tmpdir(), "joynery-"));
      this.#copies.push({ folder, bytes });
      await this.#keepOnly(MAX_BYTES);
      const path = join(folder, "upload");
      await pipeline(request, createWriteStream(path));
      return path;
    } catch (error) {
      throw fileError("write", "a temporary copy", error);
    }
  }

  async #keepOnly(limit: number): Promise<void> {
    const total = (): number => this.#copies.reduce((sum, { bytes }) => sum + bytes, 0);
    while (total() > limit) {
      const oldest = this.#copies.shift();
      if (!oldest) return;
      await ignoreFailure(rm(oldest.folder, { recursive: true, force: true }));
    }
  }
}

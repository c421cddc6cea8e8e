import { readdir } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { messageOf } from "../base/errors.ts";
import { JsonFile } from "../base/json-file.ts";

export const mode = z.enum(["network", "demo"]);
export type Mode = z.infer<typeof mode>;

const schema = z.object({ version: z.literal(1), mode });
/** Not the files of the window and the web server, which may be written before anything is chosen. */
const SIGN_OF_USE = /^(?!\.|window|web\.|browsers\.).*\.(json|encrypted)$/;

/** What the app opens with. */
export class StoredMode {
  readonly #file: JsonFile<z.infer<typeof schema>>;

  constructor(
    private readonly dataDir: string,
    private readonly warn: (message: string) => void,
  ) {
    this.#file = new JsonFile({ path: join(dataDir, "start.json"), schema, warn });
  }

  /** Undefined on a first run. */
  async recall(): Promise<Mode | undefined> {
    const stored = await this.#file.read().catch((error: unknown) => this.warn(messageOf(error)));
    if (stored) return stored.mode;
    const files = await readdir(this.dataDir).catch(() => []);
    return files.some((name) => SIGN_OF_USE.test(name)) ? "network" : undefined;
  }

  async keep(mode: Mode): Promise<void> {
    await this.#file.updateOrWarn(() => ({ version: 1, mode }));
  }
}

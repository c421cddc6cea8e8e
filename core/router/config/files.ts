// Reads a configuration file and those that it includes, into one list of tags.
import { readdir, realpath, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileError, JoyneryError, systemCode } from "../../base/errors.ts";
import type { Warn } from "../../base/log.ts";
import { readAtMost } from "../../base/read-at-most.ts";
import { readXmlFile } from "../../base/xml-file.ts";
import type { Accounts } from "./accounts.ts";
import { configError, Entry, located } from "./entry.ts";

const MAX_FILE_BYTES = 1 << 20;
const MAX_FILES = 256;

export class ConfigFiles {
  /** In the order in which they were read. */
  readonly paths: string[] = [];

  constructor(
    private readonly accounts: Accounts,
    private readonly warn: Warn,
  ) {}

  async read(path: string): Promise<Entry[]> {
    return this.#read(await this.#expand(path, "."), []);
  }

  /** A relative path starts at the file that names it. */
  pathIn(entry: Entry): Promise<string> {
    return this.#expand(entry.requiredText, dirname(entry.source));
  }

  async #expand(path: string, folder: string): Promise<string> {
    const [, user, rest = ""] = /^~([^/\\]*)(.*)$/s.exec(path) ?? [];
    const home = user === "" ? homedir() : user && (await this.accounts.user(user))?.home;
    return home ? join(home, rest) : resolve(folder, path);
  }

  /** `chain` has the real paths of the files that led here. */
  async #read(path: string, chain: readonly string[], include?: Entry): Promise<Entry[]> {
    const file = await load(path).catch((error: unknown) => unreadable(path, error, include));
    if (!file) return [];
    if (chain.includes(file.realPath)) {
      const loop = [...chain.slice(chain.indexOf(file.realPath)), file.realPath];
      include?.fail(`These files include each other without end: ${loop.join(" > ")}.`);
    }
    this.paths.push(path);
    if (this.paths.length > MAX_FILES) include?.fail(`At most ${MAX_FILES} files can be included.`);

    const parts: Entry[][] = [];
    for (const entry of this.#parse(file.bytes, path)) {
      const included = await this.#includedBy(entry);
      if (!included) parts.push([entry]);
      for (const each of included ?? []) parts.push(await this.#read(each, [...chain, file.realPath], entry));
    }
    return parts.flat();
  }

  #parse(bytes: Buffer, path: string): Entry[] {
    const tag = readXmlFile(bytes, (line, severity, message) => {
      if (severity === "fatal") throw configError(located(path, line, message));
      this.warn(located(path, line, message));
    });
    const root = tag && new Entry(tag, path, this.warn);
    if (root && root.name !== "busconfig") {
      root.fail(`A router's configuration starts with <busconfig>, not <${root.name}>.`);
    }
    return root?.children ?? [];
  }

  async #includedBy(entry: Entry): Promise<string[] | undefined> {
    if (entry.name !== "include" && entry.name !== "includedir") return undefined;
    for (const [name, value] of entry.attributes) {
      if (name !== "ignore_missing") {
        entry.warn(`<${entry.name}> has no attribute ${name}, so it is ignored.`);
      } else if (value !== "yes" && value !== "no") {
        entry.warn(`ignore_missing is yes or no. "${value}" means no.`);
      }
    }
    const path = await this.pathIn(entry);
    if (entry.name === "include") return [path];
    const names = (await readdir(path).catch((error: unknown) => unreadable(path, error, entry))) ?? [];
    // Editors and file managers leave hidden files with the same ending.
    return names
      .filter((name) => /^[^.].*\.conf$/s.test(name))
      .sort()
      .map((name) => join(path, name));
  }
}

async function load(path: string): Promise<{ realPath: string; bytes: Buffer }> {
  const facts = await stat(path);
  // A pipe or a device might never end, and could not be read again.
  if (!facts.isFile() && !facts.isDirectory()) {
    throw new JoyneryError("file-error", "it is not a regular file");
  }
  const bytes = await readAtMost(path, MAX_FILE_BYTES);
  if (!bytes) throw new JoyneryError("too-large", `it is over ${MAX_FILE_BYTES >> 20} MiB`);
  return { realPath: await realpath(path), bytes };
}

/** Throws, unless the file is missing and allowed to be. Skipping a file that exists could drop its rules. */
function unreadable(path: string, cause: unknown, include: Entry | undefined): undefined {
  if (systemCode(cause) === "ENOENT" && include?.attributes.get("ignore_missing") === "yes") return undefined;
  const error = fileError("read", path, cause);
  include?.fail(error.message);
  throw error;
}

import { opendir, realpath } from "node:fs/promises";
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import * as z from "zod";
import { fileError, JoyneryError, systemCode } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { idOf } from "./ids.ts";

const MAX_FOLDERS = 64;

export const foldersFile = z.object({ version: z.literal(1), folders: z.array(z.string()) });

/** The music folders that the person has chosen. Another process may change them, so each use reads the file. */
export class ChosenFolders {
  readonly #file: JsonFile<z.infer<typeof foldersFile>> | undefined;
  #unstored: string[] = [];

  /** Without a data folder they are not stored. */
  constructor(dataDir: string | undefined, warn: Warn) {
    if (dataDir === undefined) return;
    this.#file = new JsonFile({ path: join(dataDir, "music-folders.json"), schema: foldersFile, warn });
  }

  async read(): Promise<readonly string[]> {
    return (await this.#file?.read())?.folders ?? this.#unstored;
  }

  /** Resolves to the path under which the folder is chosen, which may be an earlier one that leads to it too. */
  async add(typed: string): Promise<string> {
    // A path that is typed in the app has met no shell.
    const given = typed.replace(/^~(?=$|[/\\])/, () => homedir());
    await requireFolder(given);
    const path = (await this.#find(given)) ?? resolve(given);
    await this.#change((folders) => {
      if (folders.includes(path)) return folders;
      if (folders.length < MAX_FOLDERS) return [...folders, path];
      throw new JoyneryError("too-large", `There can be ${MAX_FOLDERS} music folders. Remove one first.`);
    });
    return path;
  }

  /** The folder need not be there. */
  async remove(pathOrId: string): Promise<void> {
    const path = await this.#find(pathOrId);
    if (!path) throw new JoyneryError("invalid-value", `${pathOrId} is not one of the music folders.`);
    await this.#change((folders) => folders.filter((each) => each !== path));
  }

  async #find(pathOrId: string): Promise<string | undefined> {
    const folders = await this.read();
    if (!isAbsolute(pathOrId)) return folders.find((path) => idOf("folder", path) === pathOrId);
    const path = resolve(pathOrId);
    if (folders.includes(path)) return path;
    const [wanted, ...known] = await Promise.all(
      [path, ...folders].map((each) => realpath(each).catch(() => each)),
    );
    return folders.find((_, index) => known[index] === wanted);
  }

  async #change(change: (folders: string[]) => string[]): Promise<void> {
    if (this.#file) {
      await this.#file.update((stored) => ({ version: 1, folders: change(stored?.folders ?? []) }));
    } else this.#unstored = change(this.#unstored);
  }
}

async function requireFolder(path: string): Promise<void> {
  // The app's own working folder means nothing to a client.
  if (!isAbsolute(path)) {
    throw new JoyneryError("invalid-value", `Give the whole path of the folder, not "${path}".`);
  }
  try {
    await (await opendir(path)).close();
  } catch (error) {
    throw fileError("read", path, systemCode(error) === "ENOTDIR" ? "it is not a folder" : error);
  }
}

import { randomBytes } from "node:crypto";
import { readdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import type * as z from "zod";
import { fileError, JoyneryError } from "../base/errors.ts";
import { tryLockFolder } from "../base/folder-lock.ts";
import { encodeStored, JsonFile } from "../base/json-file.ts";
import type { Warn } from "../base/log.ts";
import { OWNER_ONLY, replaceFile } from "../base/replace-file.ts";
import { ID_BYTES, idsFrom, type DeviceIds } from "../services/about/ids.ts";
import { randomGuid } from "../wire/names.ts";
import { idsFile, stateFile, toStateFile } from "./device-files.ts";
import type { DeviceState, DeviceStorage } from "./device-memory.ts";

const IDS = "device-ids.json";
const STATE = "device-state.json";

export interface DeviceFolder extends DeviceStorage {
  readonly ids: DeviceIds;
  /** Lets another process have the folder. */
  release(): void;
}

interface FolderOptions {
  /** Starts from the factory state, whatever is stored. */
  readonly factoryReset?: boolean;
  readonly warn: Warn;
}

/** Takes a device's data folder for this process. It fails rather than bring back the factory passcode unasked. */
export async function openDeviceFolder(dataDir: string, options: FolderOptions): Promise<DeviceFolder> {
  if (dataDir === "") {
    throw new JoyneryError("invalid-value", "dataDir is empty. Name a folder, or leave it out.");
  }
  const folder = resolve(dataDir);
  const lock = tryLockFolder(folder);
  if (!lock) {
    throw new JoyneryError(
      "refused",
      `${folder} is in use. Stop the other program, or give each device a dataDir of its own.`,
    );
  }
  try {
    const state = await readState(folder, options);
    const ids = await readIds(folder, options);
    const save = (changed: DeviceState) => write(join(folder, STATE), toStateFile(changed));
    return { state, ids, save, release: () => lock.release() };
  } catch (error) {
    lock.release();
    throw error;
  }
}

async function readState(folder: string, options: FolderOptions): Promise<DeviceState | undefined> {
  const stored = await read(folder, STATE, stateFile, options, "the factory passcode and settings");
  if (!options.factoryReset) return stored;
  const cleared = { settings: [], factoryPasscode: "", guid: randomGuid(), keys: [], wifi: {} };
  await write(join(folder, STATE), toStateFile(cleared));
  return cleared;
}

async function readIds(folder: string, options: FolderOptions): Promise<DeviceIds> {
  const stored = await read(folder, IDS, idsFile, options, "new ids");
  const randomId = (): string => randomBytes(ID_BYTES).toString("hex");
  const ids = stored ?? { version: 1, appId: randomId(), deviceId: randomId() };
  if (!stored) await write(join(folder, IDS), ids);
  return idsFrom(ids.appId, ids.deviceId);
}

/** Undefined for a file that was never written. One that was set aside stops every later start too. */
async function read<T>(
  folder: string,
  name: string,
  schema: z.ZodType<T>,
  { factoryReset, warn }: FolderOptions,
  withoutIt: string,
): Promise<T | undefined> {
  const path = join(folder, name);
  const problems: string[] = [];
  const value = await new JsonFile({ path, schema, warn: (text) => problems.push(text) }).read();
  if (value) return value;
  if (factoryReset) {
    problems.forEach((problem) => warn(problem));
    return undefined;
  }
  const aside = (await readdir(folder)).find((each) => each.startsWith(`${name}.unreadable-`));
  const problem = problems[0] ?? (aside && `${path} could not be used, and was kept as ${aside}.`);
  if (!problem) return undefined;
  throw new JoyneryError(
    "file-error",
    `${problem} The device does not start without it. Restore ${name}, or delete the kept file to start with ${withoutIt}.`,
  );
}

async function write(path: string, content: unknown): Promise<void> {
  try {
    await replaceFile(path, OWNER_ONLY, () => encodeStored(content));
  } catch (error) {
    throw fileError("write", path, error);
  }
}

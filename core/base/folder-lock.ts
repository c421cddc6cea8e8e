// The system holds this lock for a process. So it ends the moment that the process does, however that happens, and it
// never goes stale while the process is stopped or slow.
import { closeSync, constants, mkdirSync, openSync } from "node:fs";
import { join } from "node:path";
import { fileError, hasCode, systemCode } from "./errors.ts";
import { call } from "./libc.ts";
import { OWNER_ONLY_FOLDER } from "./replace-file.ts";

/** libuv's flag for a file that nobody else can open meanwhile. Node has no name for it. */
const UV_FS_O_EXLOCK = 0x1000_0000;
/** The same on every Unix. */
const LOCK_EXCLUSIVE_NONBLOCKING = 0x2 | 0x4;
const HELD = ["EAGAIN", "EBUSY"];

export interface FolderLock {
  release(): void;
}

/** Undefined if the app, `serve` or a device holds the data folder. It throws if the folder cannot be locked at all. */
export function tryLockFolder(dataDir: string): FolderLock | undefined {
  let descriptor: number | undefined;
  try {
    mkdirSync(dataDir, { recursive: true, mode: OWNER_ONLY_FOLDER });
    descriptor = process.platform === "win32" ? lockFileIn(dataDir) : lockItself(dataDir);
  } catch (error) {
    if (HELD.includes(systemCode(error) ?? "")) return undefined;
    throw hasCode(error, "unsupported") ? error : fileError("write", dataDir, error);
  }
  return {
    release() {
      if (descriptor !== undefined) closeSync(descriptor);
      descriptor = undefined;
    },
  };
}

/** This needs no room on the disk, and leaves no file that someone could delete. */
function lockItself(folder: string): number {
  const descriptor = openSync(folder, "r");
  try {
    call("int flock(int, int)", descriptor, LOCK_EXCLUSIVE_NONBLOCKING);
    return descriptor;
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

const lockFileIn = (folder: string): number =>
  openSync(join(folder, "running.lock"), constants.O_RDWR | constants.O_CREAT | UV_FS_O_EXLOCK);

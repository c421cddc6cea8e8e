// What a daemon does to its own process.
import { readFile, rm, writeFile } from "node:fs/promises";
import { fileError, messageOf } from "../../../core/base/errors.ts";
import { ignoreFailure } from "../../../core/base/log.ts";
import { Accounts } from "../../../core/router/config/accounts.ts";
import type { Entry } from "../../../core/router/config/entry.ts";

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Node has this function, and its types lack it.
  namespace NodeJS {
    interface Process {
      initgroups?(user: string, group: number): void;
    }
  }
}

/** Returns what removes the file again, which a router that gave up root may not be allowed to do. */
export async function writePidfile(path: string): Promise<() => Promise<void>> {
  const content = `${process.pid}\n`;
  await writeFile(path, content, { mode: 0o644 }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
  // Another router may have taken the file over.
  const remove = async (): Promise<unknown> => (await readFile(path, "utf8")) === content && rm(path);
  return () => ignoreFailure(remove());
}

/** Returns what makes root into that user, for good. Any other user stays who it is. */
export async function prepareSwitch(entry: Entry | undefined): Promise<() => void> {
  if (!entry || process.getuid?.() !== 0) return () => {};
  const user =
    (await new Accounts().user(entry.text)) ?? entry.fail(`There is no user "${entry.text}" to run as.`);
  return () => {
    try {
      process.initgroups?.(user.name, user.gid);
      process.setgid?.(user.gid);
      process.setuid?.(user.uid);
    } catch (error) {
      entry.fail(`Cannot run as ${user.name}: ${messageOf(error)}.`);
    }
  };
}

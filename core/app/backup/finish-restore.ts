import { messageOf } from "../../base/errors.ts";
import type { DataFolder } from "./data-folder.ts";
import { awaitsKeychain } from "./keychain-mark.ts";
import { finishReplacing } from "./replace-files.ts";

/** For each start, before any stored file is read. It fails rather than let Joynery run on half of a restore. */
export async function finishRestore(folder: DataFolder): Promise<void> {
  await finishReplacing(folder.dataDir);
  if (!folder.keychain || !(await awaitsKeychain(folder.dataDir))) return;
  const { moveIntoKeychain } = await import("./secrets.ts");
  await moveIntoKeychain(folder).catch((error: unknown) => {
    folder.warn(`The restored secrets cannot be used until the next start. ${messageOf(error)}`);
  });
}

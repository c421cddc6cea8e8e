import { stat } from "node:fs/promises";
import { fileError } from "../base/errors.ts";
import { machineId } from "../base/machine-id.ts";
import { digest } from "../security/derive.ts";

/** It goes by the folder's inode, as two containers may have one machine id and one path. */
export async function folderIdOf(path: string): Promise<string> {
  try {
    const { ino } = await stat(path, { bigint: true });
    return digest("sha256", `Joynery data folder ${machineId()} ${ino}`).toString("hex", 0, 8);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

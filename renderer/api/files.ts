import type { Outcome } from "../../core/api/protocol.ts";
import { fromFailure, JoyneryError } from "../../core/base/errors.ts";
import { shell } from "./shell.ts";

/** A file that the person chose, as the API takes it. */
export interface LocatedFile {
  readonly path: string;
  readonly title: string;
}

/** A browser does not tell a file's path, so it sends a copy. */
export async function locateFile(file: File): Promise<LocatedFile> {
  const outcome = shell ? shell.pathOf(file) : await upload(file);
  if (!outcome.ok) throw fromFailure(outcome.error);
  return { path: outcome.value, title: file.name };
}

export async function locateFiles(files: readonly File[]): Promise<LocatedFile[]> {
  const located = [];
  for (const file of files) located.push(await locateFile(file));
  return located;
}

async function upload(file: File): Promise<Outcome<string>> {
  try {
    const response = await fetch(`/upload${location.search}`, { method: "POST", body: file });
    return (await response.json()) as Outcome<string>;
  } catch {
    throw new JoyneryError("file-error", `${file.name} cannot be read. Choose another file.`);
  }
}

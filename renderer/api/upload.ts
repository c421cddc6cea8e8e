import type { Outcome } from "../../core/api/protocol.ts";
import type { Failure } from "../../core/api/types.ts";
import { fromFailure } from "../../core/base/errors.ts";

export const cannotRead = (name: string): Failure => ({
  code: "file-error",
  message: `${name} cannot be read. Choose another file.`,
});

/**
 * A browser does not tell a file's path, so it sends a copy, and gets the path of that. With a `name` the copy goes
 * into a new folder, or into one from an earlier upload, and the result is the folder's path.
 */
export async function upload(file: File, place?: { name: string; folder?: string }): Promise<string> {
  const query = new URLSearchParams(location.search);
  if (place) query.set("name", place.name);
  if (place?.folder) query.set("folder", place.folder);
  let outcome: Outcome<string>;
  try {
    const response = await fetch(`/upload?${query}`, { method: "POST", body: file });
    outcome = (await response.json()) as Outcome<string>;
  } catch {
    throw fromFailure(cannotRead(file.name));
  }
  if (!outcome.ok) throw fromFailure(outcome.error);
  return outcome.value;
}

/** For a small file, whose content goes into a request. */
export async function base64Of(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

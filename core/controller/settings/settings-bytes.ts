// The part of reading a settings file that a client does itself. It loads no parser.
import { fileError, JoyneryError } from "../../base/errors.ts";
import { readAtMost } from "../../base/read-at-most.ts";

export const MAX_SETTINGS_BYTES = 512 * 1024;

export const cannotImport = (title: string, problem: string): JoyneryError =>
  new JoyneryError("invalid-value", `${title} cannot be imported: ${problem}.`);

/** From a path, or from a stream such as standard input. */
export async function readSettingsBytes(
  source: string | AsyncIterable<Buffer>,
  title: string,
): Promise<Buffer> {
  const bytes = await readAtMost(source, MAX_SETTINGS_BYTES).catch((error: unknown) => {
    throw fileError("read", title, error);
  });
  if (!bytes) throw cannotImport(title, "it is over 512 KiB, too large for a settings file");
  return bytes;
}

import { fileError, JoyneryError } from "../../core/base/errors.ts";
import { readAtMost } from "../../core/base/read-at-most.ts";
import { decodeText } from "../../core/base/text.ts";

const MAX_BYTES = 256 * 1024;

/** The text of a certificate authority's file. An empty path gives empty text, which stands for none. */
export async function readAuthorityFile(path: string | undefined): Promise<string | undefined> {
  if (!path) return path;
  const bytes = await readAtMost(path, MAX_BYTES).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  if (!bytes) {
    throw new JoyneryError("too-large", `${path} is too large to be a certificate authority's file.`);
  }
  if (bytes.length === 0) throw new JoyneryError("invalid-value", `${path} is empty.`);
  return decodeText(bytes);
}

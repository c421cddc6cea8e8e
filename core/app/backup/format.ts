// A backup file is a JSON envelope around gzipped JSON. As ASCII text it survives mail, editors and other line ends.
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import * as z from "zod";
import { JoyneryError } from "../../base/errors.ts";
import { decodeText } from "../../base/text.ts";
import { decrypt, encrypt } from "./encryption.ts";
import { backupContent, type Backup } from "./files.ts";

const FORMAT = "joynery-backup";
const VERSION = 1;
const CIPHER = "scrypt-aes-256-gcm";
export const MAX_FILE_MIB = 48;
const MAX_CONTENT_MIB = 256;
/** The name of the format is within this many characters of the start. */
const HEAD_LENGTH = 200;

const heading = z.object({ format: z.literal(FORMAT), version: z.int().positive() });
const envelope = z.object({
  encryption: z.enum(["none", CIPHER]),
  /** Of the data as it stands in the file. It tells damage from a wrong passphrase. */
  sha256: z.string(),
  data: z.string(),
});

const checksumOf = (encryption: string, data: string): string =>
  createHash("sha256").update(encryption).update(data).digest("hex");

export async function encodeBackup(backup: Backup, passphrase?: string): Promise<string> {
  const content = Buffer.from(JSON.stringify(backup));
  const packed = await promisify(gzip)(content);
  const encryption = passphrase === undefined ? "none" : CIPHER;
  const data = (passphrase === undefined ? packed : await encrypt(packed, passphrase)).toString("base64");
  const file = { format: FORMAT, version: VERSION, encryption, sha256: checksumOf(encryption, data), data };
  const text = `${JSON.stringify(file, null, 2)}\n`;
  if (content.length > MAX_CONTENT_MIB * 2 ** 20 || text.length > MAX_FILE_MIB * 2 ** 20) {
    throw new JoyneryError("too-large", "There is too much for one backup. Delete some playlists first.");
  }
  return text;
}

/** `title` names the file in errors, which never quote it. */
export async function decodeBackup(bytes: Buffer, title: string, passphrase?: string): Promise<Backup> {
  const { encryption, data } = openEnvelope(decodeText(bytes), title);
  const stored = Buffer.from(data, "base64");
  const packed = encryption === "none" ? stored : await unlock(stored, title, passphrase);
  const content = await promisify(gunzip)(packed, { maxOutputLength: MAX_CONTENT_MIB * 2 ** 20 }).catch(
    () => {
      throw damaged(title);
    },
  );
  const parsed = backupContent.safeParse(parseJson(content.toString()));
  if (parsed.success) return parsed.data;
  throw parsed.error.issues.some(isSignOfNewer) ? newer(title) : damaged(title);
}

function openEnvelope(text: string, title: string): z.infer<typeof envelope> {
  if (text.trim() === "") throw invalid(`${title} is empty.`);
  const json = parseJson(text);
  const version = heading.safeParse(json).data?.version;
  if (version === undefined) {
    const isOurs = text.slice(0, HEAD_LENGTH).includes(`"${FORMAT}"`);
    throw isOurs ? damaged(title) : invalid(`${title} is not a backup of Joynery.`);
  }
  if (version > VERSION) throw newer(title);
  const { data: opened } = envelope.safeParse(json);
  if (!opened || opened.sha256 !== checksumOf(opened.encryption, opened.data)) throw damaged(title);
  return opened;
}

async function unlock(sealed: Buffer, title: string, passphrase: string | undefined): Promise<Buffer> {
  if (!passphrase) throw new JoyneryError("passphrase-required", `${title} needs its passphrase.`);
  const packed = await decrypt(sealed, passphrase);
  if (!packed) throw new JoyneryError("wrong-passphrase", `That is not the passphrase of ${title}.`);
  return packed;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const isSignOfNewer = ({ code, path }: z.core.$ZodIssue): boolean =>
  code === "unrecognized_keys" || path.at(-1) === "version";

const invalid = (message: string): JoyneryError => new JoyneryError("invalid-backup", message);
const damaged = (title: string): JoyneryError =>
  invalid(`${title} is damaged or incomplete. Use another copy.`);
const newer = (title: string): JoyneryError =>
  invalid(`${title} is from a newer Joynery. Update this one to restore it.`);

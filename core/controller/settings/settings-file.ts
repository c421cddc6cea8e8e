import * as z from "zod";
import { decodeText } from "../../base/text.ts";
import { findJsonMistake } from "./json-mistake.ts";
import { cannotImport, readSettingsBytes } from "./settings-bytes.ts";

/** Deeper than any value that a message can hold. */
const MAX_DEPTH = 70;
export const SETTINGS_FORMAT = "joynery-settings";

const values = z.record(z.string(), z.json());

export const settingsFile = z.strictObject({
  format: z.literal(SETTINGS_FORMAT),
  version: z.literal(1),
  /** Where it came from. `id` is its stored id. */
  device: z.object({ id: z.string(), name: z.string(), model: z.string() }).partial().default({}),
  /** What is the same in every language. */
  settings: values.default({}),
  /** The rest, by language. */
  languages: z.record(z.string(), values).default({}),
});
export type SettingsFile = z.infer<typeof settingsFile>;

export const formatSettingsFile = (file: SettingsFile): string => `${JSON.stringify(file, null, 2)}\n`;

/** Its errors never quote the file, which may be some other one that holds secrets. */
export function parseSettingsFile(bytes: Buffer, title: string): SettingsFile {
  const text = decodeText(bytes);
  if (text.trim() === "") throw cannotImport(title, "it is empty. Give a file that Joynery has exported");
  const mistake = findJsonMistake(text);
  if (mistake) {
    const { line, cause } = mistake;
    throw cannotImport(
      title,
      `it is not valid JSON in line ${line}, where ${cause}. Correct it, or export it again`,
    );
  }
  const json: unknown = JSON.parse(text);
  if (isDeeperThan(MAX_DEPTH, json)) throw cannotImport(title, "it is nested too deeply. Export it again");
  const { data, error } = settingsFile.safeParse(json);
  if (data) return data;
  throw cannotImport(title, describe(error.issues[0]));
}

function isDeeperThan(depth: number, json: unknown): boolean {
  if (typeof json !== "object" || json === null) return false;
  return depth === 0 || Object.values(json).some((item) => isDeeperThan(depth - 1, item));
}

function describe(issue: z.core.$ZodIssue | undefined): string {
  if (issue?.code === "unrecognized_keys") {
    return `"${issue.keys[0]}" does not belong at its top level. Put settings under "settings" or "languages"`;
  }
  const field = issue?.path.join(".") || "format";
  if (field === "format") return "it is not a settings file. Give one that Joynery has exported";
  if (field === "version") return "its version is not the number 1. It may need a newer Joynery";
  return `${field} is invalid. Correct it, or export it again`;
}

/** From a path, or from a stream such as standard input. */
export async function readSettingsFile(
  source: string | AsyncIterable<Buffer>,
  title: string,
): Promise<SettingsFile> {
  return parseSettingsFile(await readSettingsBytes(source, title), title);
}

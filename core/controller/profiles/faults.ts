// Puts the schema's objections into a person's words.
import { closest, distance } from "fastest-levenshtein";
import type * as z from "zod";
import type { Profile } from "./profile.ts";
import { FIELDS, profileSchema } from "./schema.ts";

export interface Fault {
  readonly path: readonly PropertyKey[];
  readonly cause: string;
}

const MAX_QUOTED_LENGTH = 40;
const TYPES: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number, such as 0.5",
  boolean: "true or false",
  array: 'a list, with "- " before each item',
  object: 'fields, each as "name: value"',
  record: 'numbers with their labels, each as "1: Cotton"',
};

/** The profile, or else all that is wrong with it. */
export function checkProfile(given: unknown): Profile | Fault[] {
  const { data, error } = profileSchema.safeParse(given, { reportInput: true });
  if (data) return data;
  // A misspelt field is also reported as missing, which helps less.
  const unknown = error.issues.filter(({ code }) => code === "unrecognized_keys");
  return (unknown.length > 0 ? unknown : error.issues).map(faultOf);
}

const quoted = (name: PropertyKey): string => `"${String(name).slice(0, MAX_QUOTED_LENGTH)}"`;

function faultOf(issue: z.core.$ZodIssue): Fault {
  const { path } = issue;
  const subject = subjectOf(path);
  switch (issue.code) {
    case "unrecognized_keys": {
      const [name = ""] = issue.keys;
      const advice = adviceOn(name, FIELDS[String(path[0] ?? "")] ?? []);
      return { path: [...path, name], cause: `${quoted(name)} is not a field here. ${advice}` };
    }
    case "invalid_key":
      return { path, cause: `labels are for whole numbers, and ${quoted(path.at(-1) ?? "")} is not one` };
    case "invalid_type":
      if (issue.input === undefined) return { path, cause: `${subject} is missing` };
      if (issue.input === null) return { path, cause: `${subject} is empty` };
      return { path, cause: `${subject} must be ${TYPES[issue.expected] ?? issue.expected}` };
    case "invalid_union":
      return { path, cause: `${subject} must be text, a number, true, false, a list or fields` };
    default:
      return { path, cause: `${subject} ${issue.message}` };
  }
}

function subjectOf(path: readonly PropertyKey[]): string {
  const [field = "profile", parent = ""] = [...path].reverse();
  if (parent === "labels") return `the label of ${String(field)}`;
  return typeof field === "number" ? `an item of ${quoted(parent)}` : quoted(field);
}

function adviceOn(name: string, fields: readonly string[]): string {
  const given = name.toLowerCase();
  const nearest = closest(given, fields);
  const isNear = distance(given, nearest) <= Math.min(2, given.length / 2);
  const likely = isNear ? nearest : fields.find((field) => given.startsWith(field));
  return likely ? `Did you mean "${likely}"?` : `These are: ${fields.join(", ")}`;
}

export const asSentence = (cause: string): string => (/[.?]$/.test(cause) ? cause : `${cause}.`);

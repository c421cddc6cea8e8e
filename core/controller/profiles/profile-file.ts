// A profile as the YAML file that people pass on. Only this file loads the parser.
import {
  Document,
  isAlias,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Node,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { JoyneryError } from "../../base/errors.ts";
import { decodeText } from "../../base/text.ts";
import { asSentence, checkProfile } from "./faults.ts";
import { MAX_PROFILE_BYTES, profileTooLarge } from "./profile-bytes.ts";
import type { Profile } from "./profile.ts";

const FORMAT = "joynery-profile";
const VERSION = 1;
/** In nodes, of which each level of fields has two. */
const MAX_DEPTH = 64;
const TEXT_FIELDS = ["name", "description", "maker", "model", "key", "label", "group", "unit", "warning"];

/** The library's own search for repeated names takes seconds for a large file, and tells 1 from "1". */
const PARSING = { prettyErrors: false, schema: "core", resolveKnownTags: false, uniqueKeys: false } as const;

const INDENT_OR_QUOTES =
  'this is not valid YAML. Check the indentation, and put text in quotes if it has ": " in it';
const SYNTAX_CAUSES: Partial<Record<YAMLError["code"], string>> = {
  BAD_INDENT: "the indentation does not fit the lines around it, or a bracket is not closed",
  BAD_SCALAR_START: 'text that starts with a sign must be in quotes, as in "%"',
  BLOCK_AS_IMPLICIT_KEY: INDENT_OR_QUOTES,
  MULTILINE_IMPLICIT_KEY: 'this is not valid YAML. Each field is written as "name: value"',
  MULTIPLE_DOCS: "a second document starts here, and a file holds one profile",
  RESOURCE_EXHAUSTION: "this is nested too deeply",
  TAB_AS_INDENT: "it is indented with a tab. Use spaces",
  TAG_RESOLVE_FAILED: 'text that starts with "!" must be in quotes',
};

/** Makes the error for a fault at an offset in the text. */
type Refuse = (offset: number, cause: string) => JoyneryError;

export function formatProfile(profile: Profile): string {
  const entities = profile.entities?.map((entry) => {
    if (!entry.labels) return entry;
    const labels = Object.entries(entry.labels).map(([number, label]) => [Number(number), label] as const);
    return { ...entry, labels: new Map(labels.sort(([a], [b]) => a - b)) };
  });
  const content = { format: FORMAT, version: VERSION, ...profile, entities };
  const document = new Document(content, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }) {
      if (isScalar(key) && key.value === "arguments" && isSeq(value)) value.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** `title` names the file in errors, which give the line and the cause of its first fault. */
export function parseProfile(bytes: Buffer, title: string): Profile {
  if (bytes.length > MAX_PROFILE_BYTES) throw profileTooLarge(title);
  const lineCounter = new LineCounter();
  const refuse: Refuse = (offset, cause) => {
    const line = Math.max(lineCounter.linePos(offset).line, 1);
    return new JoyneryError("invalid-value", `${title}, line ${line}: ${asSentence(cause)}`);
  };
  const document = parseDocument(textOf(bytes), { ...PARSING, lineCounter });
  const [mistake] = [...document.errors, ...document.warnings];
  if (mistake) {
    throw refuse(mistake.pos[0], SYNTAX_CAUSES[mistake.code] ?? `this is not valid YAML: ${mistake.message}`);
  }
  requirePlainData(document, refuse);
  requireFormat(document, refuse);

  const { format: _, version: __, ...content } = document.toJS() as Record<string, unknown>;
  const checked = checkProfile(content);
  if (!Array.isArray(checked)) return checked;
  const faults = checked.map(({ path, cause }) => ({ offset: offsetOf(document, path), cause }));
  const first = faults.reduce((earliest, each) => (each.offset < earliest.offset ? each : earliest));
  throw refuse(first.offset, first.cause);
}

/** Text that is copied from a forum often has no-break spaces, and the fences of a code block. */
function textOf(bytes: Buffer): string {
  return decodeText(bytes)
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00a0", " ")
    .replace(/^```\w*$/gm, "");
}

function requireFormat(document: Document, refuse: Refuse): void {
  if (!isMap(document.contents) || document.get("format") !== FORMAT) {
    throw refuse(
      offsetOf(document, ["format"]),
      `this is not a profile, which starts with "format: ${FORMAT}"`,
    );
  }
  const version = document.get("version");
  if (version === VERSION) return;
  const isNewer = typeof version === "number" && version > VERSION;
  const cause = isNewer
    ? `version ${version} needs a newer Joynery`
    : `"version" must be the number ${VERSION}`;
  throw refuse(offsetOf(document, ["version"]), cause);
}

/** It also keeps text as it was written, so that the model 007 does not become the number 7. */
function requirePlainData(document: Document, refuse: Refuse): void {
  visit(document, {
    Node(role, node, ancestors) {
      const offset = node.range?.[0] ?? 0;
      // An alias would let a small file grow without limit.
      if (isAlias(node) || node.anchor) {
        throw refuse(
          offset,
          'a profile has no anchors or aliases. Put text that starts with "&" or "*" in quotes',
        );
      }
      if (ancestors.length > MAX_DEPTH) throw refuse(offset, "this is nested too deeply");
      if (role === "key" && !isScalar(node)) throw refuse(offset, "a field's name must be plain text");
      if (isMap(node)) requireUniqueNames(node, refuse);
      if (role === "key" || !isScalar(node) || node.value === null) return;
      const fields = ancestors.filter(isPair).map(({ key }) => String((key as Scalar).value));
      if (isTextField(fields) && typeof node.value !== "string") node.value = node.source;
      if (fields.includes("arguments") && isInexact(node)) {
        throw refuse(offset, "a whole number of this size must be in quotes, to keep all its digits");
      }
    },
  });
}

function requireUniqueNames({ items }: YAMLMap, refuse: Refuse): void {
  const names = new Set<string>();
  for (const { value, range } of items.map(({ key }) => key).filter(isScalar)) {
    if (names.has(String(value))) throw refuse(range?.[0] ?? 0, "this is given twice");
    names.add(String(value));
  }
}

const isTextField = (fields: readonly string[]): boolean =>
  !fields.includes("arguments") && (TEXT_FIELDS.includes(fields.at(-1) ?? "") || fields.at(-2) === "labels");

const isInexact = ({ value, source = "" }: Scalar): boolean =>
  typeof value === "number" && !Number.isSafeInteger(value) && /^([-+]?\d+|0x[\da-f]+)$/i.test(source);

/** Where the field is, or else the nearest thing around it. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  let node: unknown = document.contents;
  let place: Node | null = document.contents;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => String((key as Scalar).value) === step)
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair?.key ?? node;
    if (!isNode(start)) break;
    place = start;
  }
  return place?.range?.[0] ?? 0;
}

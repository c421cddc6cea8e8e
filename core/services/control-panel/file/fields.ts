// The tags that many widgets share: names, flags, colours, texts and hints.
import { isPathSegment } from "../interfaces.ts";
import type { Text, WidgetOptions } from "../widgets.ts";
import { cNumber, cString } from "./c-literals.ts";
import type { Tag } from "./source.ts";

const MAX_NAME_LENGTH = 50;
const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

const asBoolean = (text = ""): boolean | undefined => BOOLEANS.get(text.toLowerCase());

/** Whether the tag holds C code, whose value only the device knows. */
export const isCode = (tag: Tag): boolean => asBoolean(tag.attribute("code")) === true;

export function readName(owner: Tag): string {
  const tag = owner.required("name");
  if (tag && !isPathSegment(tag.text)) tag.fail(`The name "${tag.text}" may hold only A-Z, a-z, 0-9 and _.`);
  if (tag && tag.text.length > MAX_NAME_LENGTH) {
    tag.reject(`A name has at most ${MAX_NAME_LENGTH} characters.`);
  }
  return tag?.text ?? "";
}

export function checkDistinctNames(siblings: readonly Tag[]): void {
  const seen = new Set<string>();
  for (const [tag] of siblings.map((sibling) => sibling.all("name"))) {
    if (!tag) continue;
    if (seen.has(tag.text)) tag.fail(`The name "${tag.text}" is used twice at this level.`);
    seen.add(tag.text);
  }
}

/** A flag that is left to code counts as true, so that the preview can be used. */
export function readFlag(tag: Tag | undefined): boolean {
  if (!tag || isCode(tag)) return tag !== undefined;
  const flag = asBoolean(tag.text);
  if (flag === undefined) tag.fail(`<${tag.name}> must be true or false, not "${tag.text}".`);
  return flag ?? false;
}

function readColor(tag: Tag | undefined): number | undefined {
  if (!tag || isCode(tag)) return undefined;
  const color = Number(cNumber(tag.text));
  if (Number.isInteger(color) && color >= 0 && color <= 0xff_ff_ff_ff) return color;
  if (/^[A-Z_][A-Z\d_]*$/.test(tag.text)) {
    tag.warn(`The colour ${tag.text} is not known here, so none is shown.`);
  } else tag.reject(`<bgcolor> must be a number such as 0x1e90ff, not "${tag.text}".`);
  return undefined;
}

/** A constant or a function stands for its text by its name. */
export function readText(tag: Tag | undefined, languages: readonly string[]): Text | undefined {
  if (!tag) return undefined;
  tag.allow(["code", "value"]);
  const code = tag.optional("code");
  const values = tag.all("value");
  if (Boolean(code) === values.length > 0) {
    tag.fail(`<${tag.name}> needs either a <code> or a <value> for each language.`);
  }
  if (code || values.length === 0) return code?.text;

  const texts = new Map<string, string>();
  for (const value of values) {
    const language = value.attribute("language") ?? "";
    const type = value.attribute("type");
    if (type !== "literal" && type !== "constant") {
      value.reject(`<value> needs type="literal" or type="constant".`);
    }
    if (!languages.includes(language)) {
      value.reject(`<value> needs a language of its panel (${languages.join(", ")}), not "${language}".`);
    } else if (texts.has(language)) value.reject(`There is a text for ${language} already.`);
    if (value.text === "") value.reject("<value> is empty.");
    texts.set(language, type === "constant" ? value.text : cString(value.text));
  }
  const missing = languages.filter((language) => !texts.has(language));
  if (missing.length > 0) tag.reject(`<${tag.name}> has no text for ${missing.join(", ")}.`);
  return Object.fromEntries(texts);
}

export function readLook(owner: Tag, languages: readonly string[]): WidgetOptions {
  return {
    secured: owner.name !== "labelProperty" && readFlag(owner.required("secured")),
    enabled: readFlag(owner.required("enabled")),
    label: readText(owner.optional("label"), languages),
    color: readColor(owner.optional("bgcolor")),
  };
}

/** The hints that are among the known ones. Others are reported. */
export function readHints(owner: Tag, known: readonly string[]): Tag[] {
  const list = owner.optional("hints");
  list?.allow(["hint"]);
  return (list?.all("hint") ?? []).filter((hint) => {
    const isKnown = known.includes(hint.text);
    if (!isKnown) {
      hint.reject(`"${hint.text}" is no hint for <${owner.name}>, which takes: ${known.join(", ")}.`);
    }
    return isKnown;
  });
}

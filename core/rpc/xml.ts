// The XML of introspection: elements, their attributes, and the text of descriptions.
import { parseXml, XmlError } from "@rgrove/parse-xml";
import { Parser } from "htmlparser2";
import { JoyneryError } from "../base/errors.ts";

/** Each tag costs the parser as much as there are open ones. Tags that were left unclosed count too. */
const MAX_NESTING = 256;
/** For a character beyond ASCII, the C++ library writes only the last byte, in hexadecimal without the x. */
const LOST_LETTER = /&#[89AB][\dA-F];/g;

export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  /** Read, but never written. */
  text?: string;
}

export const element = (
  tag: string,
  attributes: Element["attributes"],
  children: Element[] = [],
): Element => ({
  tag,
  attributes,
  children,
});

export const childrenOf = ({ children }: Element, tag: string): Element[] =>
  children.filter((child) => child.tag === tag);

export const attribute = (owner: Element | undefined, name: string): string => owner?.attributes[name] ?? "";

/** The top-level elements. Devices write their XML by hand, so this reads on past mistakes. */
export function readXml(xml: string): Element[] {
  const document = element("", {});
  const open = [document];
  const onopentag = (tag: string, attributes: Element["attributes"]): void => {
    if (open.length > MAX_NESTING) {
      throw new JoyneryError("malformed", `Malformed introspection data: it nests over ${MAX_NESTING} deep`);
    }
    const opened = element(tag, attributes);
    open.at(-1)?.children.push(opened);
    open.push(opened);
  };
  const ontext = (text: string): void => {
    const owner = open.at(-1);
    if (owner) owner.text = (owner.text ?? "") + text;
  };
  const marked = xml.replace(LOST_LETTER, "\ufffd");
  new Parser({ onopentag, ontext, onclosetag: () => open.pop() }, { xmlMode: true }).end(marked);
  return document.children;
}

/** The first mistake that may have cost `readXml` an element or a part of a text. Call it after `readXml`. */
export function firstMistake(xml: string): string | undefined {
  try {
    // An ampersand that begins no reference is read as itself, so it costs nothing.
    parseXml(xml.replaceAll("&", "_").replace(/^(\s*)<\?xml\s[^>]*>/, "$1"));
    return undefined;
  } catch (error) {
    if (error instanceof RangeError) return "it nests too deep";
    if (!(error instanceof XmlError)) throw error;
    return /<\/node>\s*$/.test(xml) ? `line ${error.line} is not well-formed XML` : "it is cut off";
  }
}

/** `readXml` shows each lost one as the replacement character. */
export const hasLostLetters = (xml: string): boolean => xml.search(LOST_LETTER) >= 0;

export function writeXml({ tag, attributes, children }: Element, indent = ""): string {
  const escape = (text = ""): string =>
    text.replace(/["&<]/g, (character) => `&#${character.charCodeAt(0)};`);
  const start = [
    tag,
    ...Object.entries(attributes).map(([name, value]) => `${name}="${escape(value)}"`),
  ].join(" ");
  if (children.length === 0) return `${indent}<${start}/>\n`;
  return `${indent}<${start}>\n${children.map((child) => writeXml(child, `${indent}  `)).join("")}${indent}</${tag}>\n`;
}

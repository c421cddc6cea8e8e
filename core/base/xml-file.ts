// An XML file as people save it, read into tags that know their line.
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { decodeText, firstStrayLine, isKnownEncoding, LATIN_1, unicodeForm } from "./text.ts";

const MAX_NESTING = 64;

export interface XmlTag {
  /** The name without its namespace prefix. */
  readonly name: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly XmlTag[];
  /** The tag's text with that of its children, not trimmed. */
  readonly text: string;
}

export type OnXmlProblem = (line: number, severity: "fatal" | "warning", message: string) => void;

/** The root tag, or undefined after a fatal problem. No entity or document type is ever fetched. */
export function readXmlFile(bytes: Buffer, onProblem: OnXmlProblem): XmlTag | undefined {
  // Editors leave blank lines before the declaration, which XML forbids. It has been acted on, so it can go.
  const text = decode(bytes, onProblem)
    .replace(/\r\n?/g, "\n")
    .replace(/^(\s*)<\?xml\s[^>]*>/, (whole) => whole.replace(/[^\n]/g, " "));
  let line = 1;
  let counted = 0;
  const toTag = (element: XmlElement, depth: number): XmlTag => {
    for (; counted < element.start; counted++) if (text[counted] === "\n") line++;
    if (depth > MAX_NESTING) throw new RangeError();
    return {
      name: element.name.replace(/^.*:/, ""),
      line,
      attributes: element.attributes,
      children: element.children
        .filter((child) => child instanceof XmlElement)
        .map((child) => toTag(child, depth + 1)),
      get text() {
        return element.text;
      },
    };
  };
  try {
    const { root } = parseXml(text, { includeOffsets: true });
    return root ? toTag(root, 0) : undefined;
  } catch (error) {
    if (error instanceof XmlError) {
      onProblem(error.line, "fatal", `This is not well-formed XML: ${error.message.split(" (line")[0]}.`);
    } else if (error instanceof RangeError) {
      onProblem(line, "fatal", `Tags can be nested at most ${MAX_NESTING} deep.`);
    } else throw error;
    return undefined;
  }
}

/** The bytes count for more than the declaration, which editors do not update when they save in another way. */
function decode(bytes: Buffer, onProblem: OnXmlProblem): string {
  if (unicodeForm(bytes)) return decodeText(bytes);
  const declared =
    /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1"))?.[1] ?? "utf-8";
  if (isKnownEncoding(declared) && !/^(utf|(us-)?ascii)/i.test(declared)) {
    return decodeText(bytes, /^(iso-8859-1|latin-?1)$/i.test(declared) ? LATIN_1 : declared);
  }
  const advice = "If its letters look wrong, save the file as UTF-8.";
  onProblem(firstStrayLine(bytes), "warning", `This text is not UTF-8, so it is read as Latin-1. ${advice}`);
  return decodeText(bytes);
}

/** XML has no way to write these, not even as references. Lone surrogates are among them. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  // A parser would read it as a line feed.
  "\r": "&#13;",
};

export const XML_TYPE = 'text/xml; charset="utf-8"';

export const dropForbidden = (text: string): string => text.replace(FORBIDDEN, "");

/** For an element's text, or an attribute in double quotes. */
export const escapeXml = (text: string): string =>
  dropForbidden(text).replace(/[&<>"\r]/g, (character) => ESCAPES[character] ?? character);

/** An element around children that are XML already. */
export function element(
  name: string,
  children: readonly string[],
  attributes: Readonly<Record<string, string>> = {},
): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(value)}"`);
  const start = name + written.join("");
  return children.length === 0 ? `<${start}/>` : `<${start}>${children.join("")}</${name}>`;
}

/** An element for each entry that has a value, with that value as its text. */
export const textElements = (texts: Readonly<Record<string, string | number | undefined>>): string[] =>
  Object.entries(texts)
    .filter(([, text]) => text !== undefined)
    .map(([name, text]) => element(name, [escapeXml(String(text))]));

export const xmlDocument = (root: string): string => `<?xml version="1.0" encoding="utf-8"?>\n${root}\n`;

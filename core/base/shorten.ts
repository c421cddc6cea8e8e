/** For names, labels, units and keys. */
const MAX_NAME_LENGTH = 128;

/** A copy, as a slice would keep the whole of a long text in memory. */
export function shorten(text: string, maxLength = MAX_NAME_LENGTH): string {
  if (text.length <= maxLength) return text;
  const start = text.slice(0, maxLength - 1).replace(/[\ud800-\udbff]$/, "");
  return Buffer.from(`${start}…`).toString();
}

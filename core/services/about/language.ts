/** The supported language that serves a tag: case is ignored, and `de-AT` falls back to `de`. */
export function matchLanguage(tag: string, supported: readonly string[]): string | undefined {
  const subtags = tag.toLowerCase().split("-");
  for (; subtags.length > 0; subtags.pop()) {
    const match = supported.find((language) => language.toLowerCase() === subtags.join("-"));
    if (match) return match;
  }
  return undefined;
}

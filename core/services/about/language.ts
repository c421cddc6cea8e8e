/** The supported language that serves a tag: case is ignored, and `de-AT` falls back to `de`. */
export function matchLanguage(tag: string, supported: readonly string[]): string | undefined {
  const subtags = tag.toLowerCase().split("-");
  for (; subtags.length > 0; subtags.pop()) {
    const match = supported.find((language) => language.toLowerCase() === subtags.join("-"));
    if (match) return match;
  }
  return undefined;
}

/** The supported language that suits a person best. Theirs come in order of preference. */
export function bestLanguage(preferred: readonly string[], supported: readonly string[]): string | undefined {
  for (const tag of [...preferred, "en"]) {
    const match = matchLanguage(tag, supported) ?? supported.find((each) => baseOf(each) === baseOf(tag));
    if (match) return match;
  }
  return supported[0];
}

/** `de` for `de-AT`, and `he` for `heb`. */
function baseOf(tag: string): string {
  try {
    return new Intl.Locale(tag).language;
  } catch {
    return tag;
  }
}

/**
 * For what is held once for all clients, such as an entity's label. Any of `Intl`'s services tells it, and most others
 * load 7 MB to do so.
 */
export const systemLanguage = (): string => new Intl.PluralRules().resolvedOptions().locale;

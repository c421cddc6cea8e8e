/** Matches the whole text, where `*` stands for any run of characters and `?` for one. */
export function matchesWildcard(text: string, pattern: string): boolean {
  // Not a regular expression: patterns come from the network, and this never backtracks exponentially.
  let at = 0;
  let next = 0;
  let star = -1;
  let starAt = 0;
  while (at < text.length) {
    if (pattern[next] === "*") {
      star = next++;
      starAt = at;
    } else if (pattern[next] === "?" || pattern[next] === text[at]) {
      next++;
      at++;
    } else if (star >= 0) {
      next = star + 1;
      at = ++starAt;
    } else {
      return false;
    }
  }
  while (pattern[next] === "*") next++;
  return next === pattern.length;
}

/** True when each pattern matches at least one of the texts. */
export function coversPatterns(texts: readonly string[], patterns: readonly string[]): boolean {
  return patterns.every((pattern) => texts.some((text) => matchesWildcard(text, pattern)));
}

/** A match can take the text's length times the pattern's. Real searches stay far below this. */
const MAX_STEPS = 200_000;

/** Matches the whole text, where `*` stands for any run of characters and `?` for one. */
export const matchesWildcard = (text: string, pattern: string): boolean =>
  matchesWithin({ steps: MAX_STEPS }, text, pattern);

/** True when each pattern matches at least one of the texts. False, too, if that takes too long to tell. */
export function coversPatterns(texts: readonly string[], patterns: readonly string[]): boolean {
  const budget = { steps: MAX_STEPS };
  return patterns.every((pattern) => texts.some((text) => matchesWithin(budget, text, pattern)));
}

function matchesWithin(budget: { steps: number }, text: string, pattern: string): boolean {
  // This is no regular expression, because patterns come from the network and must not backtrack exponentially.
  let at = 0;
  let next = 0;
  let star = -1;
  let starAt = 0;
  while (at < text.length) {
    budget.steps--;
    if (budget.steps < 0) return false;
    if (pattern[next] === "*") {
      star = next;
      starAt = at;
      next++;
    } else if (pattern[next] === "?" || pattern[next] === text[at]) {
      next++;
      at++;
    } else if (star >= 0) {
      next = star + 1;
      starAt++;
      at = starAt;
    } else {
      return false;
    }
  }
  while (pattern[next] === "*") {
    budget.steps--;
    if (budget.steps < 0) return false;
    next++;
  }
  return next === pattern.length;
}

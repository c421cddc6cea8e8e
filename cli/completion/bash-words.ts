// Bash gives its line as it was typed, and inserts a candidate as it is given. The other shells quote by themselves.

export type Quote = "" | "'" | '"';

export interface SplitLine {
  /** The last one is being typed, and may be empty. */
  readonly words: readonly string[];
  /** The quote that is open at the end. */
  readonly quote: Quote;
}

/** Removes quotes and backslashes, and expands nothing. */
export function splitLine(line: string): SplitLine {
  const words: string[] = [];
  let word: string | undefined;
  let quote: Quote = "";
  for (let index = 0; index < line.length; index++) {
    const character = line.charAt(index);
    const next = line.charAt(index + 1);
    if (quote === "" && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= "";
    if (character === "\\" && (quote === "" || (quote === '"' && /["$`\\]/.test(next)))) {
      word += next;
      index++;
    } else if (character === quote) {
      quote = "";
    } else if (quote === "" && (character === "'" || character === '"')) {
      quote = character;
    } else {
      word += character;
    }
  }
  return { words: [...words, word ?? ""], quote };
}

/** The text as it has to be typed after that quote, to mean only itself. */
export function escapeAfter(quote: Quote, text: string): string {
  if (quote === "'") return text.replaceAll("'", "'\\''");
  // Between double quotes nothing keeps `!` from recalling an earlier command.
  if (quote === '"') return text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  return text.replace(/[^\w./,+@%\u0080-\uffff-]/g, "\\$&");
}

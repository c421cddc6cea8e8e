// Finds what is wrong with JSON that a person has edited. `JSON.parse` words its errors differently in each
// version of Node, often gives no position, and quotes the text, which may hold secrets.

export interface JsonMistake {
  readonly line: number;
  readonly cause: string;
}

const SPACE = /[ \t\r\n]*/y;
/** Up to its closing quote, or to whatever cannot be in a text. */
const TEXT = /"(?:[ !#-[\]-\uffff]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*/y;
const LITERAL = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.])/y;
const CURLY_QUOTE = /[“”„‟«»‘’‚]/;
const CURLY = 'a quote is curly instead of straight (")';

/** What explains a mistake wherever it stands. */
const STRAYS: readonly [RegExp, string][] = [
  [new RegExp(`^${CURLY_QUOTE.source}`), CURLY],
  [/^`/, "there is a backtick, as around code that was copied from a chat"],
  [/^'/, 'a quote is single instead of double (")'],
  [/^(\/[/*]|#)/, "there is a comment, which JSON does not allow"],
  [/^[\s\p{Cc}\p{Cf}]/u, "there is an invisible character, such as a no-break space"],
];

class Mistake extends Error {}

/** Undefined for valid JSON. */
export function findJsonMistake(text: string): JsonMistake | undefined {
  const scanner = new Scanner(text);
  try {
    scanner.scan();
    return undefined;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const position = Math.min(scanner.position, text.trimEnd().length);
    return { line: text.slice(0, position).split(/\r\n?|\n/).length, cause: error.message };
  }
}

class Scanner {
  position = 0;
  /** The bracket that closes each open object or list. A stack, as recursion would overflow on a deep file. */
  readonly #closers: string[] = [];

  constructor(private readonly text: string) {}

  scan(): void {
    do {
      if (this.#closers.at(-1) === "}") this.#name();
      if (!this.#opens()) this.#afterValue();
    } while (this.#closers.length > 0);
    if (this.#peek() !== undefined) throw this.#mistake("something follows the end of the settings");
  }

  #name(): void {
    if (this.#peek() !== '"') throw this.#mistake("a name in double quotes is missing");
    const name = this.#text();
    if (!this.#take(":")) throw this.#mistake(CURLY_QUOTE.test(name) ? CURLY : "a colon is missing");
  }

  /** Reads a whole value, or else the bracket that opens one with something in it. */
  #opens(): boolean {
    const closer = this.#takeOpeningBracket();
    if (closer) {
      if (this.#take(closer)) return false;
      this.#closers.push(closer);
      return true;
    }
    if (this.#peek() === '"') this.#text();
    else if (!this.#match(LITERAL)) {
      throw this.#mistake("a value is not text in double quotes, a number, true or false");
    }
    return false;
  }

  /** Gives the bracket that will close it. */
  #takeOpeningBracket(): "}" | "]" | undefined {
    if (this.#take("{")) return "}";
    return this.#take("[") ? "]" : undefined;
  }

  #afterValue(): void {
    while (this.#take(this.#closers.at(-1))) this.#closers.pop();
    const closer = this.#closers.at(-1);
    if (closer === undefined) return;
    if (!this.#take(",")) {
      throw this.#mistake(`a comma or a ${closer} is missing, here or at the end of the line above`);
    }
    const comma = this.position - 1;
    if (closer === "}" && /^\d,\d$/.test(this.text.slice(comma - 1, comma + 2))) {
      throw new Mistake("a number has a comma. Write decimals with a point, and nothing between thousands");
    }
    if (this.#peek() !== closer) return;
    this.position = comma;
    throw new Mistake("a comma follows the last item");
  }

  #text(): string {
    const text = this.#match(TEXT);
    const next = this.text[this.position++];
    if (next === '"') return text;
    this.position--;
    if (next === "\\") throw new Mistake("a backslash in a text is not doubled");
    if (next === "\t") throw new Mistake("a text has a tab in it, which is written \\t");
    throw new Mistake(CURLY_QUOTE.test(text) ? CURLY : "a text lacks its closing quote");
  }

  #mistake(otherwise: string): Mistake {
    if (this.#peek() === undefined) return new Mistake("the file ends too early");
    const ahead = this.text.slice(this.position, this.position + 2);
    return new Mistake(STRAYS.find(([pattern]) => pattern.test(ahead))?.[1] ?? otherwise);
  }

  #take(character: string | undefined): boolean {
    if (character === undefined || this.#peek() !== character) return false;
    this.position++;
    return true;
  }

  #peek(): string | undefined {
    this.#match(SPACE);
    return this.text[this.position];
  }

  #match(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    const matched = pattern.exec(this.text)?.[0] ?? "";
    this.position += matched.length;
    return matched;
  }
}

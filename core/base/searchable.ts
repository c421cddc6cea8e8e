/** Letters that Unicode does not take apart into a plain letter and an accent. */
const SPELLINGS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ħ: "h",
  ı: "i",
  ς: "σ",
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(SPELLINGS).join("")}]`, "g");
const ACCENT_OR_PUNCTUATION = /[\p{Mn}\p{P}\p{Sk}\p{Cf}\u02bc]/gu;
const MAX_WORDS = 32;

const plain = (text: string): string =>
  text
    .replaceAll("´", "")
    .normalize("NFKD")
    .toLowerCase()
    .replace(SPECIAL_LETTER, (letter) => SPELLINGS[letter] ?? letter)
    .replace(ACCENT_OR_PUNCTUATION, "")
    .trim();

/** Text as it is searched: without case, accents or punctuation. A name that is only punctuation keeps it. */
export const searchable = (text = ""): string => plain(text) || text.trim();

export const searchWords = (typed: string): string[] => searchable(typed).split(/\s+/, MAX_WORDS);

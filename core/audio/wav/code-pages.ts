// INFO text is in the code page of the computer that wrote it, and few files say which one that was.
// It is guessed from the letters, so some Czech and Turkish titles pass as Western.
import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { isKnownEncoding, LATIN_1 } from "../../base/text.ts";

/** Japanese, Chinese and Korean. A short text in one of them can be valid UTF-8 by chance. */
const DOUBLE_BYTE_PAGES = [932, 936, 949, 950];
/** A `CSET` chunk's numbers for "not said" and for UTF-8. */
const UNDECLARED = [0, 65_001];

/** What each language adds to ASCII. Another code page, read as Windows-1252, gives a mixture of them. */
const WESTERN_ALPHABETS = [
  "àâæçèéêëîïôœùûüÿ", // French, Dutch
  "äéößü", // German
  "áéíñóúü", // Spanish
  "àáâãçéêíóôõúü", // Portuguese
  "àçèéìíïòóùúü", // Italian, Catalan
  "äåæéöøü", // Nordic
  "áæðéíóöúýþ", // Icelandic
];
const PUNCTUATION = /[\u00a0‘’“”„«»´–—…•·°©®™€ºª]|(?<!\p{L})[¡¿£§½×]/gu;
/** Cyrillic, Greek, Hebrew and Arabic come out as words with nothing but accented letters. */
const hasAccentedWord = (text: string, length: number): boolean =>
  (text.match(/\p{L}+/gu) ?? []).some((word) => word.length >= length && /^[À-ÿ]+$/.test(word));

function isWestern(text: string): boolean {
  const others = [...text.replace(PUNCTUATION, "").toLowerCase()].filter((letter) => letter > "\x7f");
  const fitsAlphabet = WESTERN_ALPHABETS.some((alphabet) => others.every((each) => alphabet.includes(each)));
  return fitsAlphabet && !hasAccentedWord(text, /[a-z]/i.test(text) ? 2 : 1);
}

/** Decodes the texts of one file. Those whose code page cannot be told are undefined. */
export function decodeInfoTexts(texts: readonly Buffer[], codePage = 0): (string | undefined)[] {
  const declared = [`cp${codePage}`].find((name) => !UNDECLARED.includes(codePage) && isKnownEncoding(name));
  const isUnicode = (text: Buffer): boolean => isUtf8(text) && !DOUBLE_BYTE_PAGES.includes(codePage);
  const looksWestern = texts.every((text) => isUnicode(text) || isWestern(iconv.decode(text, LATIN_1)));
  const legacy = declared ?? (looksWestern ? LATIN_1 : undefined);
  return texts.map((text) => (isUnicode(text) ? text.toString() : legacy && iconv.decode(text, legacy)));
}

/** Many taggers write their own code page into ID3 and call it Latin-1. */
export const unlessGarbled = (text: string | undefined): string | undefined =>
  text && hasAccentedWord(text, 4) ? undefined : text;

// Which parts of a value may be shared. Any text could be a title, a network or a password, so text is kept only
// where its place and its form both say that it is the maker's word.
import { wordsOf } from "../../base/secret-names.ts";
import { toJson, type Json } from "../../wire/json-values.ts";
import { Variant, type Value } from "../../wire/values.ts";
import { kindOf } from "../settings/field-kinds.ts";
import type { Kind, Placeholders } from "./placeholders.ts";

const MAX_ITEMS = 100;
const MAX_KEPT_LENGTH = 300;
/** A smaller number is taken for a setting, even if it equals a part of something private. */
const SMALLEST_ID = 100_000;

/** What a value is, going by the name of its field or property. */
type Place =
  | Extract<Kind, "id" | "name" | "address" | "secret">
  /** Its texts are private, but its numbers are not. */
  | "personal"
  /** The model or a version. */
  | "maker"
  /** The labels, units and choices of a control. */
  | "wording"
  /** One of a few words, or a list of them. */
  | "choice"
  | "other";

/** The first that fits the name's words. */
const PLACES: [RegExp, Place][] = [
  [/^(app name|opt params|support url)$/, "wording"],
  [/\b(serial|uuid|guid|udn|imei)\b|\b(app|device|lamp|user|account) ?id\b/, "id"],
  [/\b(mac|bssid|ipv?|addr|address|gateway|dns|latitude|longitude|zip|postcode|phone)\b/, "address"],
  [
    /(?<!\b(model|manufacturer) )\bname\b|\b(e?ssid|user|username|hostname|nickname|owner|login|e ?mail)\b/,
    "name",
  ],
  [/\bkeys?\b/, "secret"],
  [/\b(id|networks?|wi ?fi|scan|room|location|title|artist|album|station|contacts?|account)\b/, "personal"],
  [/\b(manufacturer|manufacture|model|version|revision|languages?)\b/, "maker"],
  [
    /\b(mode|state|status|input|source|unit|type|format|control|feature|capabilitie)s?\b|\b(channels|supported|selectable)\b/,
    "choice",
  ],
];

/** A media type, or a sample format such as `s16le`. */
const FORMAT = /^((audio|image|video|application|text)\/[\w.+-]{1,40}|[suf]\d\d[lb]e)$/;
/** Such as `SHUFFLE`, `loopMode`, `Line in` and `HDMI 2`. */
const CHOICE = /^[a-z][a-z_-]{0,31}( ?(in|out|\d))?$/i;
const FIELD_NAME = /^[a-z][\w.-]{0,63}$/i;

const isPrivate = (place: Place): place is "id" | "name" | "address" | "secret" =>
  ["id", "name", "address", "secret"].includes(place);

function placeOf(name: string, outer: Place): Place {
  if (kindOf(name, "") === "secret") return "secret";
  if (isPrivate(outer)) return outer;
  const words = wordsOf(name).trim();
  const place = PLACES.find(([pattern]) => pattern.test(words))?.[1] ?? "other";
  return outer === "personal" && !isPrivate(place) ? outer : place;
}

/** Every control of a panel has the same properties, so its own name says what it shows. */
function placeInControl(property: string, control: string): Place {
  const shown = placeOf(control, "other");
  if (["Value", "Label"].includes(property)) return shown;
  const place = placeOf(property, "other");
  // The choices of such a control may be the networks in range.
  return place === "wording" && (isPrivate(shown) || shown === "personal") ? "personal" : place;
}

/** `name` is that of the field or the property. */
export function redactValue(placeholders: Placeholders, name: string, value: Value, control?: string): Json {
  const place = control === undefined ? placeOf(name, "other") : placeInControl(name, control);
  return new Redactor(placeholders).redact(value, place);
}

class Redactor {
  constructor(private readonly placeholders: Placeholders) {}

  /** A variant keeps its type, in the notation that `joynery set` takes. */
  redact(value: Value, place: Place, isWordList = false): Json {
    if (typeof value === "boolean") return value;
    if (typeof value === "string") return this.#text(value, place);
    if (typeof value !== "object") return this.#number(value, place);
    if (value instanceof Uint8Array) return this.#bytes(value, place);
    if (value instanceof Variant) return { [`@${value.signature}`]: this.#inVariant(value, place) };
    if (!Array.isArray(value)) return this.#dictionary(value as ReadonlyMap<Value, Value>, place);
    // A state often comes first in a struct, and what follows it is anything.
    const placeAt = (item: Value, at: number): Place =>
      place === "choice" && (typeof item === "object" || (!isWordList && at > 0)) ? "other" : place;
    const items = (value as Value[]).slice(0, MAX_ITEMS);
    const redacted = items.map((item, at) => this.redact(item, placeAt(item, at)));
    return value.length > MAX_ITEMS ? [...redacted, `and ${value.length - MAX_ITEMS} more`] : redacted;
  }

  #inVariant({ signature, value }: Variant, place: Place): Json {
    if (signature === "g") return toJson(value);
    if (signature === "o" && !isPrivate(place)) return this.redact(value, "wording");
    return this.redact(value, place, signature === "as");
  }

  #dictionary(entries: ReadonlyMap<Value, Value>, place: Place): Json {
    const redacted = [...entries].slice(0, MAX_ITEMS).map(([key, item]): [string, Json] => {
      const isField = typeof key === "string" && item instanceof Variant && FIELD_NAME.test(key);
      const inner = typeof key === "string" ? placeOf(key, place) : place;
      // Keys beside values of one type are data, such as the names of networks. Beside switches they may be features.
      const keyPlace = place === "choice" && typeof item !== "boolean" ? "other" : place;
      const shownKey =
        isField && !isPrivate(place) && place !== "personal"
          ? this.#text(key, "wording")
          : this.#key(key, keyPlace);
      return [shownKey, this.redact(item, inner)];
    });
    if (entries.size > MAX_ITEMS) redacted.push(["and more", entries.size - MAX_ITEMS]);
    return Object.fromEntries(redacted);
  }

  #key(key: Value, place: Place): string {
    // It may be the name of a field, which must not be searched for in the rest of the report.
    return String(this.redact(key, isPrivate(place) || place === "personal" ? "other" : place));
  }

  #text(text: string, place: Place): string {
    const { placeholders } = this;
    if (text === "") return "";
    if (isPrivate(place)) return this.#remove(place, text);
    const isShort = text.length <= MAX_KEPT_LENGTH;
    const isWord = FORMAT.test(text) || (place === "choice" && CHOICE.test(text));
    if (isShort && (isWord || place === "wording" || place === "maker")) {
      return placeholders.scrub(text, place === "maker");
    }
    return placeholders.for("text", text) + (isShort ? this.#mentionsIn(text) : "");
  }

  /** Shows which id a bus name or an address holds, and nothing else of it. */
  #mentionsIn(text: string): string {
    const own = this.placeholders.for("text", text);
    const found = this.placeholders.scrub(text.replace("://", " ")).match(/\[(id|name|address)-\d+\]/g) ?? [];
    const others = [...new Set(found)].filter((each) => each !== own);
    return others.length > 0 ? ` with ${others.join(" ")}` : "";
  }

  #number(number: number | bigint, place: Place): Json {
    const { placeholders } = this;
    const spellings = number >= SMALLEST_ID ? [String(number), number.toString(16).padStart(12, "0")] : [];
    const known = spellings.find((each) => placeholders.knows(each));
    if (known) return placeholders.for("id", known);
    if (!isPrivate(place) || place === "name") return toJson(number);
    return spellings.length > 0 ? this.#remove(place, String(number)) : `[${place}]`;
  }

  #bytes(bytes: Uint8Array, place: Place): Json {
    if (bytes.length === 0) return "";
    // Appliances list their modes as small numbers.
    if (place === "choice" && bytes.length <= MAX_ITEMS && bytes.every((byte) => byte < 32)) {
      return [...bytes];
    }
    const buffer = Buffer.from(bytes);
    const text = buffer.toString("latin1");
    const spelling = /^[ -~]+$/.test(text) && place !== "id" ? text : buffer.toString("hex");
    const placeholder = isPrivate(place)
      ? this.#remove(place, spelling)
      : this.placeholders.for("bytes", spelling);
    return place === "secret" ? placeholder : `${placeholder} of ${bytes.length} bytes`;
  }

  #remove(kind: Kind, text: string): string {
    this.placeholders.learn(kind, text);
    return this.placeholders.for(kind, text);
  }
}

// Reads a number as a person types it. Use it with a text input: `type="number"` drops a comma unseen.

export interface NumberRules {
  readonly isWhole?: boolean;
  readonly min?: number | bigint;
  readonly max?: number | bigint;
}

/** `text` is the number with a decimal point, and holds a 64-bit integer exactly, which `value` cannot. */
export type TypedNumber = { value: number; text: string; problem?: undefined } | { problem: string };

const NUMBER = /^(?<sign>[+-]?)(?=[.,]?\d)(?<whole>\d*)(?:[.,](?<fraction>\d*))?(?<exponent>e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?\d{1,3}([.,'’\s]\d{2,3})*[.,'’\s]\d{3}([.,]\d*)?$/;
/** The app itself shows 1.125, so a point is doubted only before digits that no decimal needs, as in 1.500. */
const THOUSANDS_OR_DECIMAL = /^[+-]?[1-9]\d{0,2}(,\d{3}|\.\d\d0)$/;

export function parseTypedNumber(typed: string, rules: NumberRules = {}): TypedNumber {
  const trimmed = typed.trim().replace("−", "-");
  const wrong = { problem: `Enter ${describe(rules)}.` };
  const grouped = { problem: `Enter ${describe(rules)}, with nothing between the thousands.` };
  if (THOUSANDS_OR_DECIMAL.test(trimmed)) return rules.isWhole ? grouped : { problem: bothReadings(trimmed) };
  const parts = NUMBER.exec(trimmed)?.groups;
  if (!parts) return GROUPED.test(trimmed) ? grouped : wrong;

  const { sign, whole = "", fraction = "", exponent = "" } = parts;
  const hasFraction = /[1-9]/.test(fraction);
  if (rules.isWhole && (hasFraction || exponent)) return wrong;
  const isZero = !hasFraction && BigInt(whole) === 0n;
  const minus = sign === "-" && !isZero ? "-" : "";
  const text = `${minus}${BigInt(whole)}${hasFraction ? `.${fraction}` : ""}${exponent}`;
  const value = Number(text);
  const exact = rules.isWhole ? BigInt(text) : value;
  if (exact < (rules.min ?? -Infinity) || exact > (rules.max ?? Infinity)) return wrong;
  if (!Number.isFinite(value)) return { problem: "That number is too large." };
  if (value === 0 && !isZero) return { problem: "That number is too close to zero." };
  return { value, text };
}

function describe({ isWhole, min, max }: NumberRules): string {
  const kind = isWhole ? "a whole number" : "a number";
  if (min !== undefined && max !== undefined) return `${kind} from ${min} to ${max}`;
  if (min !== undefined) return `${kind} of at least ${min}`;
  return max === undefined ? kind : `${kind} of at most ${max}`;
}

function bothReadings(typed: string): string {
  const asThousands = Number(typed.replace(/[.,]/, ""));
  const asDecimal = Number(typed.replace(",", "."));
  return `${typed} can be read in two ways. Enter ${asThousands} or ${asDecimal}.`;
}

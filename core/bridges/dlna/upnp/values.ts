// The values of state variables, as text.
import { UpnpError, type StateVariable, type UpnpValue } from "./device.ts";

const INTEGER_RANGES = {
  ui2: { min: 0, max: 2 ** 16 - 1 },
  ui4: { min: 0, max: 2 ** 32 - 1 },
  i2: { min: -(2 ** 15), max: 2 ** 15 - 1 },
  i4: { min: -(2 ** 31), max: 2 ** 31 - 1 },
};

export const formatValue = (value: UpnpValue): string =>
  String(typeof value === "boolean" ? Number(value) : value);

/** Reads the argument `name`, or throws the fault that the standard has for it. */
export function parseValue(name: string, text: string, variable: StateVariable): UpnpValue {
  const { type, allowed, range, refusalCode } = variable;
  const word = text.trim().toLowerCase();
  if (type === "string") {
    if (!allowed) return text;
    const choice = allowed.find((each) => each.toLowerCase() === word);
    if (choice !== undefined) return choice;
    throw new UpnpError(refusalCode ?? 600, `${name} must be one of: ${allowed.join(", ")}.`);
  }
  if (type === "boolean") {
    if (["1", "true", "yes"].includes(word)) return true;
    if (["0", "false", "no"].includes(word)) return false;
    throw new UpnpError(402, `${name} must be 0 or 1.`);
  }
  // Scripts that compute a volume send it as 50.0.
  if (!/^[+-]?\d+(\.0*)?$/.test(word)) throw new UpnpError(402, `${name} must be a whole number.`);
  const number = Number(word);
  const { min, max } = range ?? INTEGER_RANGES[type];
  const step = range?.step ?? 1;
  if (number >= min && number <= max && (number - min) % step === 0) return number;
  const steps = step === 1 ? "" : `, in steps of ${step}`;
  throw new UpnpError(refusalCode ?? 601, `${name} must be from ${min} to ${max}${steps}.`);
}

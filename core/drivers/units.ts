// Devices spell their units out, and a value has room only for a symbol.
import type { ValueAnnotations } from "../rpc/interface.ts";

const SYMBOLS: readonly (readonly [RegExp, string])[] = [
  [/^(°|deg(rees?)? ?)?(C|celsius)$/i, "°C"],
  [/^(°|deg(rees?)? ?)?(F|fahrenheit)$/i, "°F"],
  [/^kelvins?$/i, "K"],
  [/^per ?cent(age)?$/i, "%"],
  [/^watts?$/i, "W"],
  [/^kilowatts?[ -]hours?$/i, "kWh"],
  [/^volts?$/i, "V"],
  [/^amp(ere)?s?$/i, "A"],
  [/^milliseconds?$/i, "ms"],
  [/^seconds?$/i, "s"],
  [/^minutes?$/i, "min"],
  [/^hours?$/i, "h"],
  [/^lit(re|er)s?$/i, "L"],
];

export const symbolOf = (unit: string): string => SYMBOLS.find(([name]) => name.test(unit))?.[1] ?? unit;

/** How many of an integer's steps make one unit. RFC 2579's hint `d-1` says that it counts tenths. */
export const partsIn = ({ displayHint = "" }: ValueAnnotations): number =>
  10 ** Number(/^d-([1-9])$/.exec(displayHint)?.[1] ?? 0);

// Devices spell their units out, and a value has room only for a symbol.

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

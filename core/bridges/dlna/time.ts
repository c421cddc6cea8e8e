// Durations and positions as AVTransport writes them.

/** Controllers also leave out the hours and leading zeros, and some write a decimal comma. */
const TIME = /^\+?(?:(\d{1,5}):)?(\d{1,5}):(\d{1,2})(?:[.,](\d{1,9})(?:\/(\d{1,9}))?)?$/;

/** Milliseconds, or undefined if it is no time. */
export function parseTime(text: string): number | undefined {
  const match = TIME.exec(text.trim());
  if (!match) return undefined;
  const [, hours = "0", minutes, seconds, digits = "0", divisor] = match;
  const fraction = Number(digits) / (divisor === undefined ? 10 ** digits.length : Number(divisor));
  if (!(fraction < 1)) return undefined;
  return Math.round(1_000 * (3_600 * Number(hours) + 60 * Number(minutes) + Number(seconds) + fraction));
}

/** In whole seconds, as many controllers cannot read a fraction. */
export function formatTime(ms = 0): string {
  const seconds = Math.floor(Math.max(ms, 0) / 1_000);
  const parts = [Math.floor(seconds / 3_600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

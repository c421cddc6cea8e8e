// What a field's or a member's name says about whether it holds a secret.

const SECRET =
  /pass ?(code|word|phrase|wd|key)|secret|credential|(api|private|wep|wpa|wi ?fi|network|access|auth) ?key|\b(pass|pwd|psk|pin|pincode|token)\b/;

/** `AdminPIN_2` is "admin pin 2". */
export const wordsOf = (key: string): string =>
  key.replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[^A-Za-z]+/g, " ").toLowerCase();

/** Looks into the value too. A switch such as `RequirePassword` gives nothing away. */
export function holdsSecret(key: string, value: unknown): boolean {
  if (typeof value !== "boolean" && SECRET.test(wordsOf(key))) return true;
  return typeof value === "object" && Object.entries(value ?? {}).some((entry) => holdsSecret(...entry));
}

/** For where it costs little to be wrong: any key counts, though it may be one of a keypad. */
export const mayBeSecret = (name: string): boolean =>
  holdsSecret(name, "") || /\b(key|(user|access|door|lock|unlock|security) ?code)s?\b/.test(wordsOf(name));

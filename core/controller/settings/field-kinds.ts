// Some devices list all their About fields among their settings, and even their passcode.
import { holdsSecret, wordsOf } from "../../base/secret-names.ts";
import type { Json } from "../../wire/json-values.ts";

export type FieldKind = "secret" | "fact" | "id" | "name" | "setting";

const ID = /^(app|device) ?id$|\b(serial( ?(number|no))?|uuid|guid|mac( ?address)?)$/;
/** The maker's own statements, which no file should carry to another device or firmware. */
const FACTS = new Set([
  "AJSoftwareVersion",
  "DateOfManufacture",
  "HardwareVersion",
  "Manufacturer",
  "MaxLength",
  "ModelNumber",
  "SoftwareVersion",
  "SupportUrl",
  "SupportedLanguages",
]);

export function kindOf(key: string, value: Json): FieldKind {
  if (holdsSecret(key, value)) return "secret";
  if (key === "DeviceName") return "name";
  if (FACTS.has(key)) return "fact";
  return ID.test(wordsOf(key)) ? "id" : "setting";
}

import type { Entity } from "../../api/types.ts";
import { mayBeSecret } from "../../base/secret-names.ts";

/** Its value is never published, as every client of the broker could read it, for good. It can still be set. */
export const isSecret = ({ type, key, label }: Entity): boolean =>
  (type === "text" || type === "number") && (mayBeSecret(key) || mayBeSecret(label));

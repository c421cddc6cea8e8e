import type { Failure } from "../../core/api/types.ts";
import { LOCKED } from "../../core/base/errors.ts";

export const needsPasscode = (error: Failure | undefined): boolean =>
  error !== undefined && LOCKED.includes(error.code);

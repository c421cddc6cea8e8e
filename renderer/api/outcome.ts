import type { Outcome } from "../../core/api/protocol.ts";
import { toFailure } from "../../core/base/errors.ts";

/** For a request whose failure is to be shown, and not thrown. */
export async function outcomeOf<T>(request: Promise<T>): Promise<Outcome<T>> {
  try {
    return { ok: true, value: await request };
  } catch (error) {
    return { ok: false, error: toFailure(error) };
  }
}

/** For a request whose failure leaves the person nothing to do or to know. */
export function ignoreFailure(request: Promise<unknown>): void {
  request.catch(() => {});
}

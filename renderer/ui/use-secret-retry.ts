import { useLayoutEffect, useRef, type RefObject } from "react";

/** Selects the first secret, so that one which is typed again at once replaces it and lands nowhere else. */
export function selectSecret(within: Element): boolean {
  const input = within.querySelector<HTMLInputElement>("input[data-secret]");
  input?.focus();
  input?.select();
  return input !== null;
}

/** For a form with a secret: each failure puts the cursor there, unless the person has moved on. */
export function useSecretRetry(failure: unknown): RefObject<HTMLFormElement | null> {
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => {
    if (failure && form.current?.contains(document.activeElement)) selectSecret(form.current);
  }, [failure]);
  return form;
}

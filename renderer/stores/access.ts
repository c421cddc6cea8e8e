// What this page may do. The controller enforces it, so these only keep the page from offering what would fail.
import { accessOf, IS_OWNER, useAdmission } from "../api/admission.ts";

/** False in a paired browser. */
export const useIsOwner = (): boolean => IS_OWNER;

export function useCanSendSecrets(): boolean {
  return useAdmission((state) => {
    const access = accessOf(state);
    return access.kind === "owner" || access.isEncrypted;
  });
}

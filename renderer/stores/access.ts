// The controller enforces this, so it only keeps the page from offering what would fail.
import { accessOf, useAdmission } from "../api/admission.ts";

export function useCanSendSecrets(): boolean {
  return useAdmission((state) => {
    const access = accessOf(state);
    return access.kind === "owner" || access.isEncrypted;
  });
}

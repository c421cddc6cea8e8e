import { create } from "zustand";

/** What this page may do. The controller enforces it, so this only keeps the page from offering what would fail. */
export const useAccess = create(() => ({ isOwner: true, canSendSecrets: true }));

/** False in a paired browser. */
export const useIsOwner = (): boolean => useAccess(({ isOwner }) => isOwner);

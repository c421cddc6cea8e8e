import { useShallow } from "zustand/react/shallow";
import { useDevices } from "./devices.ts";
import { createSessionStore } from "./session-store.ts";

/** What is in an editor: a switch's state, or else text. */
export type Draft = string | boolean;
export type Drafts = ReadonlyMap<string, Draft>;

const NONE: Drafts = new Map();

/** Unsaved edits, by device and language. They outlive tabs, refreshes and a device going offline. */
const useAllDrafts = createSessionStore<Record<string, Drafts | undefined>>(() => ({}));

/** The languages in which a device has unsaved edits. */
export function useEditedLanguages(id: string): string[] {
  return useAllDrafts(
    useShallow((all) =>
      Object.keys(all)
        .filter((slot) => slot.startsWith(`${id} `) && all[slot]?.size)
        .map((slot) => slot.slice(id.length + 1)),
    ),
  );
}

/** Drafts may be secrets, so they are stored nowhere. Instead the person is asked before the page goes. */
export function guardDrafts(): void {
  window.addEventListener("beforeunload", (event) => {
    const { devices } = useDevices.getState();
    const isEdited = Object.entries(useAllDrafts.getState()).some(
      ([slot, drafts]) => drafts?.size && devices.some(({ id }) => slot.startsWith(`${id} `)),
    );
    if (!isEdited) return;
    event.preventDefault();
    // Chrome before 119 goes by this alone.
    event.returnValue = true;
  });
}

export function useDrafts(id: string, language: string) {
  const slot = `${id} ${language}`;
  const change = (edit: (drafts: Map<string, Draft>) => void): void =>
    useAllDrafts.setState((all) => {
      const drafts = new Map(all[slot]);
      edit(drafts);
      return { [slot]: drafts };
    });
  return {
    drafts: useAllDrafts((all) => all[slot] ?? NONE),
    setDraft: (key: string, draft: Draft) => change((drafts) => drafts.set(key, draft)),
    /** One that was edited further since then is kept. */
    dropDrafts: (done: Drafts) =>
      change((drafts) => {
        for (const [key, draft] of done) if (drafts.get(key) === draft) drafts.delete(key);
      }),
  };
}

import { createSessionStore } from "./session-store.ts";

/** The slug of the tab that was last open on each device or page. */
export const useOpenTabs = createSessionStore<Record<string, string | undefined>>(() => ({}));

/** A tab's name as an address has it. */
export const tabSlug = (name: string): string => name.toLowerCase().replaceAll(" ", "-");

export const openTab = (id: string, name: string): void => useOpenTabs.setState({ [id]: tabSlug(name) });

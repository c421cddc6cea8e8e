import { createSessionStore } from "./session-store.ts";

/** The tab that was last open on each device. */
export const useOpenTabs = createSessionStore<Record<string, string | undefined>>(() => ({}));

export const openTab = (id: string, tab: string): void => useOpenTabs.setState({ [id]: tab });

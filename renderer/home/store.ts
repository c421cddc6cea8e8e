import { useEffect, useSyncExternalStore } from "react";
import type { CardChange, DeviceCard, EntityValue, HomeLayout } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { subscribeForSession } from "../api/subscribe.ts";
import { createSessionStore } from "../stores/session-store.ts";

interface HomeStore {
  /** Undefined until the controller has told it. */
  layout?: HomeLayout;
  /** By device. They are kept while another page is shown, so that coming back draws nothing twice. */
  cards: Readonly<Record<string, DeviceCard | undefined>>;
  /** Devices of an earlier run have had the time to answer. */
  hasSearched: boolean;
  search: string;
  /** For a screen reader, as a card that moves keeps the focus and says nothing. */
  lastMove?: string;
}

export const useHome = createSessionStore<HomeStore>(() => ({ cards: {}, hasSearched: false, search: "" }));

function onVisibilityChange(listener: () => void): () => void {
  document.addEventListener("visibilitychange", listener);
  return () => document.removeEventListener("visibilitychange", listener);
}

/** Cards take a session with each device, so they are followed only while someone can see them. */
export function useFollowHome(): void {
  const isVisible = useSyncExternalStore(onVisibilityChange, () => !document.hidden);
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    subscribeForSession(
      api.home.watchHasSearched,
      {},
      (hasSearched) => useHome.setState({ hasSearched }),
      signal,
    );
    subscribeForSession(api.home.watch, {}, (layout) => useHome.setState({ layout }), signal);
    if (isVisible) subscribeForSession(api.home.watchCards, {}, updateCards, signal);
    return () => stop.abort();
  }, [isVisible]);
}

function updateCards({ isWholeList, cards: changed, forgotten }: CardChange): void {
  useHome.setState(({ cards: before }) => {
    const kept = isWholeList ? [] : Object.entries(before).filter(([id]) => !forgotten.includes(id));
    const fresh = changed.map((card) => [card.id, withShapeOf(before[card.id], card)] as const);
    return { cards: Object.fromEntries([...kept, ...fresh]) };
  });
}

/** While a device is read again, its card keeps what it showed, greyed out, so that the page does not jump. */
function withShapeOf(old: DeviceCard | undefined, card: DeviceCard): DeviceCard {
  if (!old || card.status !== "loading") return card;
  const unavailable = <Each>(entity: Each): Each => ({ ...entity, available: false });
  return { ...card, controls: old.controls.map(unavailable), readings: old.readings.map(unavailable) };
}

/** The answer is shown at once, as the control would jump back until the subscription had told it. */
export async function setControl(id: string, key: string, value: EntityValue): Promise<void> {
  const { entities } = await api.entities.set({ id, values: { [key]: value } });
  const card = useHome.getState().cards[id];
  if (!card) return;
  const controls = card.controls.map((old) => entities.find((each) => each.key === old.key) ?? old);
  updateCards({ isWholeList: false, cards: [{ ...card, controls }], forgotten: [] });
}

import type { TrafficChange, TrafficRow } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { noticeFailure } from "../stores/notices.ts";
import { createSessionStore } from "../stores/session-store.ts";
import type { Group } from "./filter.ts";

interface TrafficState {
  /** A copy of the recording's rows, and so within its limits. */
  rows: readonly TrafficRow[];
  names: ReadonlyMap<string, string>;
  /** The list stands still. The recording goes on. */
  isPaused: boolean;
  search: string;
  group: Group;
  selectedId?: number;
}

export const useTraffic = createSessionStore<TrafficState>(() => ({
  rows: [],
  names: new Map(),
  isPaused: false,
  search: "",
  group: "Everything",
}));

export function followTraffic({ isWholeRecording, rows: fresh, oldestId, names }: TrafficChange): void {
  useTraffic.setState((state) => {
    const kept = isWholeRecording ? [] : state.rows.filter(({ id }) => id >= oldestId);
    return { rows: [...kept, ...fresh], names: names ? new Map(Object.entries(names)) : state.names };
  });
}

export function clearTraffic(): void {
  useTraffic.setState({ rows: [], selectedId: undefined });
  void noticeFailure(api.traffic.clear());
}

export const selectRow = (selectedId: number | undefined): void => useTraffic.setState({ selectedId });

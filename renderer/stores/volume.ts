import type { Failure, GroupLevel, VolumeState } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { createHouseStore } from "./house-store.ts";
import { noticeFailure } from "./notices.ts";

export const useVolumes = createHouseStore<
  Record<string, { state?: VolumeState; error?: Failure } | undefined>
>(() => ({}));

export const useLevels = createHouseStore<{
  levels: readonly GroupLevel[];
  /** What this page has asked for, until the speakers have it. */
  wanted?: GroupLevel;
}>(() => ({ levels: [] }));

export function followVolume(id: string, change: Partial<VolumeState>): void {
  const state = useVolumes.getState()[id]?.state;
  if (state) useVolumes.setState({ [id]: { state: { ...state, ...change } } });
}

export async function loadVolume(id: string): Promise<void> {
  const outcome = await bridge.request("readVolume", { id });
  useVolumes.setState({ [id]: outcome.ok ? { state: outcome.value } : { error: outcome.error } });
}

export async function setVolume(ids: string[], percent: number): Promise<void> {
  const wanted = { ids, percent };
  useLevels.setState({ wanted });
  await noticeFailure(bridge.request("setGroupVolume", wanted), `volume ${ids.join()}`);
  if (useLevels.getState().wanted === wanted) useLevels.setState({ wanted: undefined });
}

export async function setMute(ids: string[], mute: boolean): Promise<void> {
  await noticeFailure(bridge.request("setGroupMute", { ids, mute }), `volume ${ids.join()}`);
}

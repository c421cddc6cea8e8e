import { create } from "zustand";
import type { LaunchState, Mode } from "../../core/api/client.ts";
import { api } from "../api/client.ts";

interface LaunchStore {
  /** Undefined until the controller has told it. */
  state?: LaunchState;
  /** How many sessions this page has begun. */
  sessionCount: number;
}

export const useLaunch = create<LaunchStore>(() => ({ sessionCount: 0 }));

export const useIsDemo = (): boolean =>
  useLaunch(({ state }) => state?.phase === "running" && state.mode === "demo");

/** Its progress and its failure come as states, to every page. */
export const chooseMode = (mode: Mode): Promise<void> => api.launch.choose({ mode });

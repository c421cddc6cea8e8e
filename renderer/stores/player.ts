import { create } from "zustand";
import type { Outcome, PlayerState } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";

type Start = () => Promise<Outcome<void>>;

export const usePlayer = create<{ player?: PlayerState; playAgain?: Start }>(() => ({}));

export const isActive = (player: PlayerState | undefined): boolean =>
  player?.phase === "starting" || player?.phase === "playing" || player?.phase === "paused";

async function begin(start: Start): Promise<Outcome<void>> {
  const outcome = await start();
  if (outcome.ok) usePlayer.setState({ playAgain: start });
  return outcome;
}

export function playFile(id: string, file: File): Promise<Outcome<void>> {
  return begin(async () => {
    const path = await bridge.pathOf(file);
    return path.ok ? bridge.request("playFile", { id, path: path.value, title: file.name }) : path;
  });
}

export function playChime(id: string): Promise<Outcome<void>> {
  return begin(() => bridge.request("playChime", { id }));
}

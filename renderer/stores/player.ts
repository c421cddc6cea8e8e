import type {
  Outcome,
  OwnSpeakerState,
  PlayerState,
  SavedGroup,
  TrackSummary,
} from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { counted } from "../ui/words.ts";
import { createHouseStore } from "./house-store.ts";
import { addNotice, noticeFailure } from "./notices.ts";

interface PlayerStore {
  player: PlayerState;
  queue: readonly TrackSummary[];
  groups: readonly SavedGroup[];
  ownSpeaker: OwnSpeakerState;
}

export const usePlayer = createHouseStore<PlayerStore>(() => ({
  player: { phase: "idle", positionMs: 0, speakers: [] },
  queue: [],
  groups: [],
  ownSpeaker: { isOn: false },
}));

export const isActive = ({ phase }: PlayerState): boolean =>
  phase === "starting" || phase === "playing" || phase === "paused";

/** Calls `send` with the files as the controller can read them. */
export async function withPaths<T>(
  chosen: readonly File[],
  send: (files: { path: string; title: string }[]) => Promise<Outcome<T>>,
): Promise<Outcome<T>> {
  const files = [];
  for (const file of chosen) {
    const path = await bridge.pathOf(file);
    if (!path.ok) return path;
    files.push({ path: path.value, title: file.name });
  }
  return send(files);
}

/** It replaces an earlier offer on the topic. */
export function offerUndo(topic: string, message: string, undo: () => Promise<Outcome<void>>): void {
  const action = { label: "Undo", run: () => void noticeFailure(undo(), topic) };
  addNotice({ tone: "info", message, topic, action });
}

/** One track by its title, or several by their number. */
export const tracksInWords = (titles: readonly string[]): string =>
  titles.length > 1 ? counted(titles.length, "track") : (titles[0] ?? "a track");

/** Runs a request that answers with the tracks that it took out of the queue. */
async function undoable(request: () => Promise<Outcome<number[]>>): Promise<Outcome<unknown>> {
  const { queue } = usePlayer.getState();
  const outcome = await request();
  const removed = outcome.ok ? outcome.value : [];
  const [track] = removed;
  if (track === undefined) return outcome;
  const titles = removed.map((id) => queue.find((each) => each.id === id)?.title ?? "a track");
  const message = `Removed ${tracksInWords(titles)} from the queue.`;
  offerUndo("queue", message, () => bridge.request("undoRemoval", { track }));
  return outcome;
}

export const removeTracks = (tracks: number[]): Promise<Outcome<unknown>> =>
  undoable(() => bridge.request("removeTracks", { tracks }));

/** Plays the files on a speaker in place of the queue, or without a speaker adds them to the queue. */
export const sendFiles = (chosen: readonly File[], id?: string): Promise<Outcome<unknown>> =>
  withPaths<unknown>(chosen, (files) =>
    id === undefined
      ? bridge.request("enqueue", { files })
      : undoable(() => bridge.request("playFiles", { id, files })),
  );

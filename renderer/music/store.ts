import type { MusicAlbumOrder, MusicSelection, MusicStatus } from "../../core/api/types.ts";
import { createSessionStore } from "../stores/session-store.ts";

/** The oldest are forgotten. Each stays drawn, so that Back finds it where it was left. */
const MAX_OPENED = 12;

/** An album, an artist, a folder or a playlist. */
export type CollectionRef = Extract<MusicSelection, { id: string }>;

/** Where in a queue music is added. */
export type QueuePlace = "next" | "last";

/** Something that waits for the person to choose rooms. */
export interface RoomsQuestion {
  readonly name: string;
  play(ids: string[]): Promise<unknown>;
  /** Without it, it can only be played at once. */
  enqueue?(ids: string[], place: QueuePlace): Promise<unknown>;
}

type MusicDialog =
  | { readonly kind: "folder" }
  | ({ readonly kind: "rooms" } & RoomsQuestion)
  | { readonly kind: "playlist"; readonly name: string; readonly selection: MusicSelection };

interface MusicStore {
  status?: MusicStatus;
  /** What is typed in the search box, and what has been searched for. */
  typed: string;
  search: string;
  /** What has been opened from the tab or the search, each over the last. */
  opened: readonly CollectionRef[];
  dialog?: MusicDialog;
  albumOrder: MusicAlbumOrder;
  /** The playlist that was last added to. */
  lastPlaylistId?: string;
}

export const useMusic = createSessionStore<MusicStore>(() => ({
  typed: "",
  search: "",
  opened: [],
  albumOrder: "artist",
}));

export const useRevision = (): number | undefined => useMusic(({ status }) => status?.revision);

export function openCollection({ kind, id }: CollectionRef): void {
  useMusic.setState(({ opened }) => {
    const earlier = opened.findIndex((each) => each.kind === kind && each.id === id);
    if (earlier >= 0) return { opened: opened.slice(0, earlier + 1) };
    return { opened: [...opened, { kind, id }].slice(-MAX_OPENED) };
  });
}

export const goBack = (): void => useMusic.setState(({ opened }) => ({ opened: opened.slice(0, -1) }));
export const showMusic = (search: string, opened: readonly CollectionRef[]): void =>
  useMusic.setState({ typed: search, search, opened: opened.slice(-MAX_OPENED) });
export const showTab = (): void => showMusic("", []);
export const openDialog = (dialog: MusicDialog): void => useMusic.setState({ dialog });
export const closeDialog = (): void => useMusic.setState({ dialog: undefined });

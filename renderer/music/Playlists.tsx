import { ArrowDown, ArrowUp, ListMusic, Pencil, Plus, Trash2, X } from "lucide-react";
import { useState } from "react";
import type { MusicPlaylist, MusicPlaylistEntry } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { TRACK_ROWS } from "../audio/TrackList.tsx";
import { noticeFailure, withdrawNotice } from "../stores/notices.ts";
import { offerUndo } from "../stores/queue.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { NameDialog } from "../ui/NameDialog.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem } from "../ui/Problem.tsx";
import { useReorder } from "../ui/use-reorder.ts";
import { CollectionHeader } from "./CollectionHeader.tsx";
import * as lists from "./lists.ts";
import { PagedList } from "./PagedList.tsx";
import { goBack, useMusic, useRevision } from "./store.ts";
import { PlaylistGrid } from "./Tiles.tsx";
import { TrackRow } from "./Tracks.tsx";

const HOW_TO_FILL =
  "Choose “Add to playlist” in the menu of an album or a track, or save the player’s queue.";
const UNDO_TOPIC = "playlist";
const GONE = { message: "This playlist has been deleted." };

async function createPlaylist(name: string): Promise<void> {
  const { id } = await api.music.createPlaylist({ name });
  useMusic.setState({ lastPlaylistId: id });
}

export function PlaylistsTab() {
  const [isNaming, setNaming] = useState(false);
  const create = (
    <Button icon={<Plus />} onClick={() => setNaming(true)}>
      New playlist…
    </Button>
  );
  const empty = (
    <Placeholder icon={<ListMusic />} title="No playlists yet">
      {HOW_TO_FILL}
    </Placeholder>
  );
  return (
    <>
      <div>
        <div className="card-heading">
          <h2>Playlists</h2>
          {create}
        </div>
        <PlaylistGrid list={lists.playlists()} empty={empty} />
      </div>
      {isNaming && (
        <NameDialog
          title="New playlist"
          confirmLabel="Create"
          onConfirm={createPlaylist}
          onClose={() => setNaming(false)}
        />
      )}
    </>
  );
}

function leaveDeleted(): void {
  withdrawNotice(UNDO_TOPIC);
  goBack();
}

export function PlaylistPage({ id }: { id: string }) {
  const { value, error, isLoading } = useQuery(api.music.playlists, {}, { revision: useRevision() });
  const [asking, setAsking] = useState<"rename" | "delete">();
  const playlist = value?.find((each) => each.id === id);
  // It is gone before the dialog hears so, and the dialog must stay until then.
  const deleting = asking === "delete" && (
    <Dialog
      title={`Delete “${playlist?.name ?? "this playlist"}”?`}
      confirmLabel="Delete"
      isDangerous
      onConfirm={() => api.music.deletePlaylist({ id })}
      onDone={leaveDeleted}
      onClose={() => setAsking(undefined)}
    >
      <p className="muted">Its music files stay as they are.</p>
    </Dialog>
  );
  const more = [
    { label: "Rename…", icon: <Pencil />, run: () => setAsking("rename") },
    { label: "Delete…", icon: <Trash2 />, run: () => setAsking("delete") },
  ];
  return (
    <>
      {playlist && <CollectionHeader kind="playlist" collection={playlist} more={more} />}
      {playlist && <Entries playlist={playlist} />}
      <Problem error={error ?? (playlist || isLoading ? undefined : GONE)} />
      {asking === "rename" && (
        <NameDialog
          title="Rename the playlist"
          confirmLabel="Rename"
          name={playlist?.name}
          onConfirm={(name) => api.music.renamePlaylist({ id, name })}
          onClose={() => setAsking(undefined)}
        />
      )}
      {deleting}
    </>
  );
}

async function putBack(id: string, track: MusicPlaylistEntry, to: number): Promise<void> {
  const { trackCount } = await api.music.addToPlaylist({
    id,
    selection: { kind: "tracks", ids: [track.id] },
  });
  const [last] = (await api.music.playlistEntries({ id, offset: trackCount - 1, limit: 1 })).items;
  if (last) await api.music.moveInPlaylist({ id, entry: last.entry, to });
}

async function remove({ id, name }: MusicPlaylist, track: MusicPlaylistEntry, index: number): Promise<void> {
  const { ok } = await noticeFailure(api.music.removeFromPlaylist({ id, entries: [track.entry] }));
  // Any other file has no id once it is out of the playlist.
  const isInLibrary = track.albumId !== undefined;
  if (!ok || !isInLibrary) return;
  offerUndo(UNDO_TOPIC, `Removed “${track.title}” from “${name}”.`, () => putBack(id, track, index));
}

function Entries({ playlist }: { playlist: MusicPlaylist }) {
  const { id } = playlist;
  const list = lists.playlistEntries(id);
  const move = (entry: number, to: number) => void noticeFailure(api.music.moveInPlaylist({ id, entry, to }));
  const dragProps = useReorder(move);
  const editsOf = (track: MusicPlaylistEntry, index: number, total: number) => [
    index > 0 && { label: "Move up", icon: <ArrowUp />, run: () => move(track.entry, index - 1) },
    index < total - 1 && { label: "Move down", icon: <ArrowDown />, run: () => move(track.entry, index + 1) },
    { label: "Remove from the playlist", icon: <X />, run: () => void remove(playlist, track, index) },
  ];
  return (
    <PagedList
      label="Tracks"
      list={list}
      layout={TRACK_ROWS}
      empty={<p className="card row muted empty-row">{HOW_TO_FILL}</p>}
      keyOf={({ entry }) => entry}
      itemProps={({ entry }, index) => dragProps(entry, index)}
    >
      {(track, cell, total) => (
        <TrackRow track={track} list={list} cell={cell} isMovable more={editsOf(track, cell.index, total)} />
      )}
    </PagedList>
  );
}

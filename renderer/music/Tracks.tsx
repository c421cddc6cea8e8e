import { AudioLines, Disc3, Unplug } from "lucide-react";
import type { MusicAlbum, MusicTrack, TrackSummary } from "../../core/api/types.ts";
import { TRACK_ROWS, TrackCells } from "../audio/TrackList.tsx";
import { isSounding, usePlayer } from "../stores/player.ts";
import type { MenuItem } from "../ui/ActionMenu.tsx";
import { Grip } from "../ui/Grip.tsx";
import type { Cell } from "../ui/use-virtual-list.ts";
import { dotted } from "../ui/words.ts";
import type { MusicList } from "./lists.ts";
import { PagedList } from "./PagedList.tsx";
import { fromLibrary, play } from "./playing.ts";
import { PlayMenu } from "./PlayMenu.tsx";
import { openCollection } from "./store.ts";

interface TrackRowProps {
  track: MusicTrack;
  list: MusicList<MusicTrack>;
  cell: Cell;
  /** For an album's own page, whose rows do not repeat what its header says. */
  album?: MusicAlbum;
  isMovable?: boolean;
  more?: readonly (MenuItem | false)[];
}

function numberIn({ hasDiscs }: MusicAlbum, { discNumber = 1, trackNumber }: MusicTrack) {
  return hasDiscs && trackNumber ? `${discNumber}.${trackNumber}` : trackNumber;
}

/** A player tells of a track only by its tags. */
function useIsPlaying({ title, artist, album, durationMs }: MusicTrack): boolean {
  const isSame = (track: TrackSummary | undefined): boolean =>
    track?.title === title &&
    track.artist === artist &&
    track.album === album &&
    track.durationMs === durationMs;
  return usePlayer(({ players }) => players.some((player) => isSounding(player) && isSame(player.track)));
}

export function TrackRow({
  track,
  list,
  cell: { index, tabIndex },
  album,
  isMovable,
  more = [],
}: TrackRowProps) {
  const { id, title, artist, albumId, durationMs, isAvailable } = track;
  const playable = { ...fromLibrary(title, { kind: "tracks", ids: [id] }), within: { list, index, id } };
  const number = album ? numberIn(album, track) : index + 1;
  const figure = useIsPlaying(track) ? (
    <AudioLines className="on-air" role="img" aria-label="Playing" />
  ) : (
    number
  );
  const note = album ? dotted(artist !== album.artist && artist) : dotted(artist, track.album);
  const toAlbum = !album &&
    albumId !== undefined && {
      label: "Go to the album",
      icon: <Disc3 />,
      run: () => openCollection({ kind: "album", id: albumId }),
    };
  return (
    <>
      <TrackCells
        figure={isAvailable ? figure : <Unplug className="unavailable" />}
        title={title}
        note={isAvailable ? note : "Unavailable"}
        durationMs={durationMs}
        tabIndex={tabIndex}
        onPlay={() => play(playable)}
      />
      {isMovable && <Grip />}
      <PlayMenu playable={playable} tabIndex={tabIndex} more={[toAlbum, ...more]} />
    </>
  );
}

export function Tracks({
  list,
  album,
  hasHeading,
}: Pick<TrackRowProps, "list" | "album"> & { hasHeading?: boolean }) {
  return (
    <PagedList label="Tracks" hasHeading={hasHeading} list={list} layout={TRACK_ROWS} keyOf={({ id }) => id}>
      {(track, cell) => <TrackRow track={track} list={list} cell={cell} album={album} />}
    </PagedList>
  );
}

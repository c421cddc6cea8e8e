import { Disc3, Folder, ListMusic, MicVocal, Play } from "lucide-react";
import { memo, type ReactNode } from "react";
import type { MusicAlbum, MusicArtist, MusicCollection, MusicPlaylist } from "../../core/api/types.ts";
import { Cover } from "../audio/Cover.tsx";
import { IconButton } from "../ui/Button.tsx";
import { IS_TOUCH } from "../ui/touch.ts";
import type { ListLayout } from "../ui/use-virtual-list.ts";
import { counted } from "../ui/words.ts";
import { useCover } from "./covers.ts";
import type { MusicList } from "./lists.ts";
import { PagedList } from "./PagedList.tsx";
import { fromLibrary, play } from "./playing.ts";
import { PlayMenu } from "./PlayMenu.tsx";
import { openCollection, type CollectionRef } from "./store.ts";

const TILES: ListLayout = { height: 46, minTileWidth: 156 };
/** A search's results leave room for its tracks. */
const SMALL_TILES: ListLayout = { height: 46, minTileWidth: IS_TOUCH ? 140 : 116 };
const ICONS = { album: <Disc3 />, artist: <MicVocal />, folder: <Folder />, playlist: <ListMusic /> };

export type Collection = MusicCollection | MusicAlbum | MusicPlaylist;

export const isUnavailable = (collection: Collection): boolean =>
  "isAvailable" in collection && !collection.isAvailable;

interface CollectionProps {
  kind: CollectionRef["kind"];
  collection: Collection;
}

export function CollectionCover({ kind, collection }: CollectionProps) {
  const { id, name, trackCount } = collection;
  const url = useCover({ kind, id }, `${trackCount} ${isUnavailable(collection)}`);
  return <Cover url={url} name={name} icon={ICONS[kind]} isRound={kind === "artist"} />;
}

const Tile = memo(function Tile({
  kind,
  collection,
  note,
  tabIndex,
}: CollectionProps & { note: string; tabIndex: number }) {
  const { id, name } = collection;
  const playable = fromLibrary(name, { kind, id });
  return (
    <>
      <button
        type="button"
        className={isUnavailable(collection) ? "tile-link unavailable" : "tile-link"}
        title={name}
        tabIndex={tabIndex}
        onClick={() => openCollection({ kind, id })}
      >
        <CollectionCover kind={kind} collection={collection} />
        <span className="strong one-line">{name}</span>
        <span className="muted small one-line">{isUnavailable(collection) ? "Unavailable" : note}</span>
      </button>
      <div className="tile-actions">
        <IconButton
          label={`Play ${name}`}
          className="filled"
          tabIndex={tabIndex}
          onClick={() => play(playable)}
        >
          <Play />
        </IconButton>
        <PlayMenu playable={playable} tabIndex={tabIndex} />
      </div>
    </>
  );
});

interface GridProps<Item> {
  list: MusicList<Item>;
  hasHeading?: boolean;
  isFolded?: boolean;
  empty?: ReactNode;
}

function gridOf<Item extends Collection>(
  label: string,
  kind: CollectionRef["kind"],
  noteOf: (item: Item) => string,
) {
  return function Grid(props: GridProps<Item>) {
    return (
      <PagedList
        label={label}
        layout={props.isFolded ? SMALL_TILES : TILES}
        keyOf={({ id }) => id}
        {...props}
      >
        {(item, { tabIndex }) => (
          <Tile kind={kind} collection={item} note={noteOf(item)} tabIndex={tabIndex} />
        )}
      </PagedList>
    );
  };
}

export const AlbumGrid = gridOf<MusicAlbum>("Albums", "album", ({ artist }) => artist ?? "Unknown artist");
export const ArtistGrid = gridOf<MusicArtist>("Artists", "artist", ({ albumCount }) =>
  counted(albumCount, "album"),
);
export const PlaylistGrid = gridOf<MusicPlaylist>("Playlists", "playlist", ({ trackCount }) =>
  counted(trackCount, "track"),
);

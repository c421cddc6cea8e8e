import { ArrowLeft } from "lucide-react";
import { useLayoutEffect, useRef, type MouseEvent, type ReactNode } from "react";
import { AlbumPage, ArtistPage, FolderPage } from "./CollectionPages.tsx";
import { PlaylistPage } from "./Playlists.tsx";
import { SearchResults } from "./Search.tsx";
import { goBack, useMusic } from "./store.ts";
import { useScrollMemory } from "./use-scroll-memory.ts";

const PAGES = { album: AlbumPage, artist: ArtistPage, folder: FolderPage, playlist: PlaylistPage };

/** A tab's content, under the search's results and whatever has been opened from either. */
export function Layers({ tab, children }: { tab: string; children: ReactNode }) {
  const search = useMusic((state) => state.search);
  const opened = useMusic((state) => state.opened);
  return (
    <>
      <Layer tab={tab} isCovered={search !== "" || opened.length > 0}>
        {children}
      </Layer>
      {search !== "" && (
        <Layer isCovered={opened.length > 0} topic={search}>
          <SearchResults text={search} />
        </Layer>
      )}
      {opened.map(({ kind, id }, index) => {
        const Page = PAGES[kind];
        return (
          <Layer key={`${kind} ${id}`} isCovered={index < opened.length - 1}>
            <button type="button" className="text-button back" onClick={goBack}>
              <ArrowLeft />
              Back
            </button>
            <Page id={id} />
          </Layer>
        );
      })}
    </>
  );
}

interface LayerProps {
  isCovered: boolean;
  /** A tab is found as it was left. */
  tab?: string;
  /** A change of it scrolls to the top. */
  topic?: string;
  children: ReactNode;
}

/** A double click would play twice, or play whatever its first click has put under the pointer. */
function ignoreSecondClick(event: MouseEvent): void {
  const isOnMusic = (event.target as Element).closest("li, .entry, .hero");
  if (event.detail > 1 && isOnMusic) event.stopPropagation();
}

/** One that is covered keeps its scrolling, and gets the keyboard back where it had it. */
function Layer({ isCovered, tab, topic, children }: LayerProps) {
  const layer = useRef<HTMLDivElement>(null);
  const lastFocused = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const isElsewhere = document.activeElement?.closest(".page-header, nav, .player-bar");
    if (isCovered || isElsewhere) return;
    const control = lastFocused.current ?? layer.current?.querySelector<HTMLElement>(".back");
    control?.focus({ preventScroll: true });
  }, [isCovered]);
  useLayoutEffect(() => {
    layer.current?.scrollTo({ top: 0 });
  }, [topic]);
  useScrollMemory(layer, tab);
  return (
    <div
      ref={layer}
      className={isCovered ? "layer scroller invisible" : "layer scroller"}
      onClickCapture={ignoreSecondClick}
      onFocus={({ target }) => {
        lastFocused.current = target;
      }}
      onKeyDown={({ key, target, currentTarget }) => {
        // A dialog's keys come here too, though it is drawn elsewhere.
        if (key === "Escape" && currentTarget.contains(target as Node)) goBack();
      }}
    >
      <div className="column stack wide">{children}</div>
    </div>
  );
}

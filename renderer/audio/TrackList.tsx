import { AudioLines, ChevronDown, ChevronUp, Ellipsis, ListStart, X } from "lucide-react";
import { useLayoutEffect, useRef, type ReactNode } from "react";
import { useIsPhone } from "../navigation/use-is-phone.ts";
import { ActionMenu } from "../ui/ActionMenu.tsx";
import { IconButton } from "../ui/Button.tsx";
import { Grip } from "../ui/Grip.tsx";
import { IS_TOUCH } from "../ui/touch.ts";
import { useReorder } from "../ui/use-reorder.ts";
import { useVirtualList } from "../ui/use-virtual-list.ts";
import { clockTime } from "../ui/words.ts";

export const TRACK_ROWS = { height: IS_TOUCH ? 52 : 43 };
/** Half a row shows that there is more. */
const ROWS_IN_SIGHT = 6.5;

interface TrackCellsProps {
  figure: ReactNode;
  title: string;
  note?: string;
  durationMs?: number;
  tabIndex: number;
  onPlay(): void;
}

/** What every row of tracks begins with. */
export function TrackCells({ figure, title, note, durationMs, tabIndex, onPlay }: TrackCellsProps) {
  return (
    <>
      <span className="figure">{figure}</span>
      <button
        type="button"
        className="track-title"
        title={`Play ${title}`}
        tabIndex={tabIndex}
        onClick={onPlay}
      >
        <span className="one-line">{title}</span>
      </button>
      {note && <span className="track-note muted small one-line">{note}</span>}
      <span className="figure">{durationMs !== undefined && clockTime(durationMs)}</span>
    </>
  );
}

interface TrackListProps<Id> {
  tracks: readonly { id: Id; title: string; artist?: string; durationMs?: number }[];
  currentId: Id | undefined;
  onPlay(id: Id): void;
  onMove(id: Id, to: number): void;
  onRemove(id: Id): void;
}

/** Tracks in order, which is changed by dragging or by buttons. */
export function TrackList<Id extends string | number>(props: TrackListProps<Id>) {
  const { tracks, currentId, onPlay, onMove, onRemove } = props;
  const { cells, listProps } = useVirtualList(tracks.length, TRACK_ROWS);
  const dragProps = useReorder(onMove);
  const currentIndex = tracks.findIndex(({ id }) => id === currentId);
  const scroller = useFollowing(currentIndex);
  return (
    <div
      ref={scroller}
      className="scroller track-scroller"
      style={{ maxHeight: ROWS_IN_SIGHT * TRACK_ROWS.height }}
    >
      <ol className="virtual-list" {...listProps}>
        {cells.map(({ index, tabIndex, props: rowProps }) => {
          const track = tracks[index];
          if (!track) return null;
          const { id, title, artist, durationMs } = track;
          const isCurrent = id === currentId;
          const nextPlace = index < currentIndex ? currentIndex : currentIndex + 1;
          return (
            <li
              key={id}
              className="row track"
              aria-current={isCurrent || undefined}
              {...rowProps}
              {...dragProps(id, index)}
            >
              <TrackCells
                figure={isCurrent ? <AudioLines /> : index + 1}
                title={title}
                note={artist}
                durationMs={durationMs}
                tabIndex={tabIndex}
                onPlay={() => onPlay(id)}
              />
              <Grip />
              <TrackTools
                title={title}
                index={index}
                nextPlace={isCurrent ? index : nextPlace}
                lastPlace={tracks.length - 1}
                tabIndex={tabIndex}
                onMove={(to) => onMove(id, to)}
                onRemove={() => onRemove(id)}
              />
            </li>
          );
        })}
      </ol>
    </div>
  );
}

interface TrackToolsProps {
  title: string;
  index: number;
  /** Where it would be played next. */
  nextPlace: number;
  lastPlace: number;
  tabIndex: number;
  onMove(to: number): void;
  onRemove(): void;
}

/** Buttons, or on a phone a menu of them. */
function TrackTools({ title, index, nextPlace, lastPlace, tabIndex, onMove, onRemove }: TrackToolsProps) {
  const moves = [
    { label: "Play next", name: `Play ${title} next`, icon: <ListStart />, to: nextPlace },
    { label: "Move up", name: `Move ${title} up`, icon: <ChevronUp />, to: Math.max(index - 1, 0) },
    {
      label: "Move down",
      name: `Move ${title} down`,
      icon: <ChevronDown />,
      to: Math.min(index + 1, lastPlace),
    },
  ];
  if (useIsPhone()) {
    const items = () => [
      ...moves.map(({ label, icon, to }) => to !== index && { label, icon, run: () => onMove(to) }),
      { label: "Remove", icon: <X />, run: onRemove },
    ];
    return (
      <ActionMenu label={`More for ${title}`} tabIndex={tabIndex} items={items}>
        <Ellipsis />
      </ActionMenu>
    );
  }
  return (
    <>
      {moves.map(({ label, name, icon, to }) => (
        <IconButton
          key={label}
          label={name}
          tabIndex={tabIndex}
          aria-disabled={to === index}
          onClick={() => to !== index && onMove(to)}
        >
          {icon}
        </IconButton>
      ))}
      {/* The second click of a double click lands on the row that has moved up. */}
      <IconButton
        label={`Remove ${title}`}
        tabIndex={tabIndex}
        onClick={({ detail }) => detail < 2 && onRemove()}
      >
        <X />
      </IconButton>
    </>
  );
}

/** Keeps the track that is on in view, unless the person is working in the list. */
function useFollowing(index: number) {
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // A finger leaves the hover and the focus behind when it goes.
    const inUse = IS_TOUCH ? ":has([data-dragged], :popover-open)" : ":hover, :focus-within";
    if (index < 0 || scroller.current?.matches(inUse)) return;
    scroller.current?.scrollTo({ top: (index - 1) * TRACK_ROWS.height });
  }, [index]);
  return scroller;
}

import { AudioLines, ChevronDown, ChevronUp, X } from "lucide-react";
import { useState } from "react";
import { IconButton } from "../ui/Button.tsx";
import { clockTime } from "../ui/words.ts";

interface TrackListProps<Id> {
  tracks: readonly { id: Id; title: string; note?: string; durationMs?: number }[];
  currentId: Id | undefined;
  onPlay(id: Id): void;
  onMove(id: Id, to: number): void;
  onRemove(id: Id): void;
}

/** Tracks in order, which is changed by dragging or by buttons. */
export function TrackList<Id extends string | number>(props: TrackListProps<Id>) {
  const { tracks, currentId, onPlay, onMove, onRemove } = props;
  const [drag, setDrag] = useState<{ from: number; to: number }>();
  const dropSide = (index: number) => {
    if (drag?.to !== index || drag.from === index) return undefined;
    return drag.from < index ? "after" : "before";
  };
  return (
    <ol className="tracks">
      {tracks.map(({ id, title, note, durationMs }, index) => (
        <li
          key={id}
          className="row track"
          aria-current={id === currentId || undefined}
          data-drop={dropSide(index)}
          draggable
          onDragStart={() => setDrag({ from: index, to: index })}
          onDragEnter={() => drag && setDrag({ ...drag, to: index })}
          onDrop={() => drag && onMove(tracks[drag.from]?.id ?? id, index)}
          onDragEnd={() => setDrag(undefined)}
        >
          <span className="figure">{id === currentId ? <AudioLines /> : index + 1}</span>
          <button type="button" className="track-title" title={`Play ${title}`} onClick={() => onPlay(id)}>
            <span className="one-line">{title}</span>
          </button>
          {note && <span className="track-note muted small one-line">{note}</span>}
          <span className="figure">{durationMs !== undefined && clockTime(durationMs)}</span>
          <IconButton
            label={`Move ${title} up`}
            aria-disabled={index === 0}
            onClick={() => onMove(id, index - 1)}
          >
            <ChevronUp />
          </IconButton>
          <IconButton
            label={`Move ${title} down`}
            aria-disabled={index === tracks.length - 1}
            onClick={() => onMove(id, index + 1)}
          >
            <ChevronDown />
          </IconButton>
          {/* The second click of a double click lands on the row that has moved up. */}
          <IconButton label={`Remove ${title}`} onClick={({ detail }) => detail < 2 && onRemove(id)}>
            <X />
          </IconButton>
        </li>
      ))}
    </ol>
  );
}

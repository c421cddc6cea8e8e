import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown, ArrowLeft, ArrowRight } from "lucide-react";
import { useEffect, useEffectEvent, useLayoutEffect, useRef, useState, type KeyboardEvent } from "react";
import type { TrafficRow } from "../../core/api/types.ts";
import { Button } from "../ui/Button.tsx";
import { IS_TOUCH } from "../ui/touch.ts";
import { directionsEscaped } from "../ui/words.ts";
import { selectRow, useTraffic } from "./store.ts";
import { duration, KIND_LABELS, peerOf, timeOfDay } from "./words.ts";

const ROW_HEIGHT = IS_TOUCH ? 44 : 26;
const PAGE_ROWS = 10;

/** A call's reply and a reply's call, by id. */
export type Pairs = ReadonlyMap<number, { readonly id: number; readonly tookMs: number }>;

const elementId = (id: number): string => `traffic-${id}`;

export function TrafficList({ rows, pairs }: { rows: readonly TrafficRow[]; pairs: Pairs }) {
  const { names, selectedId } = useTraffic();
  const list = useRef<HTMLDivElement>(null);
  // eslint-disable-next-line react-hooks/incompatible-library -- Nothing that it returns is memoized.
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => list.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: PAGE_ROWS,
  });
  const items = virtualizer.getVirtualItems();
  const index = rows.findIndex(({ id }) => id === selectedId);
  // The list shrinks when the details open.
  const height = virtualizer.scrollRect?.height;
  const partnerId = pairs.get(selectedId ?? 0)?.id;

  // A row that is being read must not scroll away.
  const [isAtEnd, setAtEnd] = useState(true);
  const isFollowing = isAtEnd && index < 0;
  const drawn = useRef(rows);
  useLayoutEffect(() => {
    const firstId = rows[0]?.id ?? 0;
    const dropped = drawn.current.filter(({ id }) => id < firstId).length;
    drawn.current = rows;
    if (isFollowing) list.current?.scrollTo({ top: rows.length * ROW_HEIGHT });
    else if (dropped > 0) list.current?.scrollBy({ top: -dropped * ROW_HEIGHT });
  }, [rows, isFollowing, height]);

  const reveal = useEffectEvent(() => {
    if (index >= 0) virtualizer.scrollToIndex(index);
  });
  useEffect(() => reveal(), [selectedId, height]);

  const move = (event: KeyboardEvent) => {
    const last = rows.length - 1;
    const step = (count: number) => (index < 0 ? (virtualizer.range?.endIndex ?? last) : index + count);
    const targets: Record<string, number> = {
      ArrowDown: step(1),
      ArrowUp: step(-1),
      PageDown: step(PAGE_ROWS),
      PageUp: step(-PAGE_ROWS),
      Home: 0,
      End: last,
    };
    const target = targets[event.key];
    if (event.key === "Escape") selectRow(undefined);
    if (target === undefined) return;
    event.preventDefault();
    selectRow(rows[Math.min(Math.max(target, 0), last)]?.id);
  };

  const follow = () => {
    selectRow(undefined);
    setAtEnd(true);
    list.current?.focus();
  };

  return (
    <div className="traffic-rows">
      <div
        ref={list}
        className="traffic-list"
        role="listbox"
        aria-label="Traffic"
        aria-activedescendant={
          items.some((item) => item.index === index) ? elementId(selectedId ?? 0) : undefined
        }
        tabIndex={0}
        onKeyDown={move}
        onScroll={({ currentTarget: { scrollTop, clientHeight, scrollHeight } }) =>
          setAtEnd(scrollHeight - scrollTop - clientHeight < ROW_HEIGHT / 2)
        }
      >
        <div style={{ height: virtualizer.getTotalSize(), paddingTop: items[0]?.start }}>
          {items.map(({ index: at }) => {
            const row = rows[at];
            return (
              row && (
                <div
                  key={row.id}
                  id={elementId(row.id)}
                  className={row.id === partnerId ? "traffic-row partner" : "traffic-row"}
                  style={{ height: ROW_HEIGHT }}
                  role="option"
                  aria-selected={at === index}
                  aria-posinset={at + 1}
                  aria-setsize={rows.length}
                  onClick={() => selectRow(row.id)}
                >
                  <Cells row={row} peer={peerOf(row, names)} tookMs={pairs.get(row.id)?.tookMs} />
                </div>
              )
            );
          })}
        </div>
      </div>
      {!isAtEnd && selectedId === undefined && (
        <Button className="traffic-follow" icon={<ArrowDown />} onClick={follow}>
          Latest
        </Button>
      )}
    </div>
  );
}

function Cells({ row, peer, tookMs }: { row: TrafficRow; peer: string; tookMs: number | undefined }) {
  const isSent = row.direction === "sent";
  const Arrow = isSent ? ArrowRight : ArrowLeft;
  const [member, scope] = row.subject.split(".").reverse();
  return (
    <>
      <span className="muted traffic-time">{timeOfDay(row.time)}</span>
      <Arrow className={row.direction} role="img" aria-label={isSent ? "to" : "from"} />
      <span className="one-line traffic-peer">{peer}</span>
      <span className={`traffic-kind ${row.kind}`}>{KIND_LABELS[row.kind]}</span>
      <span className="one-line muted traffic-gist">
        <bdi className="traffic-subject">
          {scope && <span>{scope}.</span>}
          {member}
        </bdi>{" "}
        {directionsEscaped(row.gist)}
      </span>
      <span className="muted traffic-took">{tookMs !== undefined && duration(tookMs)}</span>
    </>
  );
}

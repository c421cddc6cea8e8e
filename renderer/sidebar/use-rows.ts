import { defaultRangeExtractor, useVirtualizer, type Range } from "@tanstack/react-virtual";
import { useCallback, useEffect, useEffectEvent, useLayoutEffect, useRef, type RefObject } from "react";

const OVERSCAN = 10;

/** Which rows of a long list to draw. The selected one always is, as the listbox points to it. */
export function useRows(
  list: RefObject<HTMLElement | null>,
  rows: readonly { readonly id: string }[],
  rowHeight: number,
  selected: number,
) {
  // eslint-disable-next-line react-hooks/incompatible-library -- Nothing that it returns is memoized.
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => list.current,
    estimateSize: () => rowHeight,
    overscan: OVERSCAN,
    rangeExtractor: useCallback(
      (range: Range) => {
        const near = defaultRangeExtractor(range);
        return selected < 0 || near.includes(selected) ? near : [...near, selected].sort((a, b) => a - b);
      },
      [selected],
    ),
  });

  // The row that the person is reaching for stays put when others come and go above it.
  const drawn = useRef(rows);
  const topIndex = virtualizer.range?.startIndex ?? 0;
  const keepPlace = useEffectEvent(() => {
    const topId = drawn.current[topIndex]?.id;
    drawn.current = rows;
    const movedTo = topIndex > 0 ? rows.findIndex(({ id }) => id === topId) : -1;
    if (movedTo < 0 || movedTo === topIndex) return;
    list.current?.scrollTo({ top: (virtualizer.scrollOffset ?? 0) + (movedTo - topIndex) * rowHeight });
  });
  useLayoutEffect(() => keepPlace(), [rows]);

  const selectedId = rows[selected]?.id;
  const reveal = useEffectEvent(() => {
    if (selected >= 0) virtualizer.scrollToIndex(selected);
  });
  useEffect(() => reveal(), [selectedId]);

  return {
    indexes: virtualizer.getVirtualItems().map(({ index }) => index),
    pageSize: Math.max(Math.floor((virtualizer.scrollRect?.height ?? 0) / rowHeight) - 1, 1),
    reveal: (index: number) => virtualizer.scrollToIndex(index),
  };
}

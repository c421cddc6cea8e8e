import { useEffect, useEffectEvent, useState, type ComponentProps } from "react";
import { IS_TOUCH } from "./touch.ts";

/** A finger that is this near the end of the scroller scrolls it, by this much each frame. */
const EDGE = 32;
const SCROLL_STEP = 6;

interface Drag<Id> {
  readonly id: Id;
  readonly from: number;
  readonly to: number;
  /** Set while a row is dragged by its grip. */
  readonly list?: HTMLElement;
}

type RowProps = ComponentProps<"li"> & { "data-drop"?: string; "data-dragged"?: boolean };

/** Lets rows be dragged to another place, with a mouse or by their `Grip`. The result gives a row's props. */
export function useReorder<Id>(onMove: (id: Id, to: number) => void) {
  const [drag, setDrag] = useState<Drag<Id>>();
  const dropSide = (index: number) => {
    if (drag?.to !== index || drag.from === index) return undefined;
    return drag.from < index ? "after" : "before";
  };

  const list = drag?.list;
  const drop = useEffectEvent((to: number | undefined) => {
    setDrag(undefined);
    if (drag && to !== undefined && to !== drag.from) onMove(drag.id, to);
  });
  useEffect(() => {
    const hover = (to: number) => setDrag((last) => (last && last.to !== to ? { ...last, to } : last));
    return list && followFinger(list, hover, (to) => drop(to));
  }, [list]);

  return (id: Id, index: number): RowProps => ({
    "data-drop": dropSide(index),
    "data-dragged": (list && drag.id === id) || undefined,
    onPointerDown({ target, currentTarget: { parentElement } }) {
      const isOnGrip = target instanceof Element && target.closest(".grip");
      if (isOnGrip && parentElement) setDrag({ id, from: index, to: index, list: parentElement });
    },
    draggable: !IS_TOUCH,
    onDragStart: () => setDrag({ id, from: index, to: index }),
    onDragEnter: () => drag && setDrag({ ...drag, to: index }),
    onDrop() {
      // The dragged row may have been scrolled away, and then hears of no end.
      setDrag(undefined);
      if (drag) onMove(drag.id, index);
    },
    onDragEnd: () => setDrag(undefined),
  });
}

/** Tells which row of a virtual list the finger is over, until the result is called. */
function followFinger(list: HTMLElement, hover: (row: number) => void, drop: (row?: number) => void) {
  const listening = new AbortController();
  const { signal } = listening;
  const scroller = list.closest(".scroller") ?? list;
  let fingerY: number | undefined;

  function rowAt(y: number): number {
    const count = Number(list.firstElementChild?.ariaSetSize);
    const { top, height } = list.getBoundingClientRect();
    const sight = scroller.getBoundingClientRect();
    const offset = Math.min(Math.max(y, sight.top), sight.bottom) - top;
    return Math.min(Math.max(Math.floor((offset / height) * count), 0), count - 1);
  }
  function onFrame(): void {
    if (signal.aborted) return;
    requestAnimationFrame(onFrame);
    if (fingerY === undefined) return;
    const { top, bottom } = scroller.getBoundingClientRect();
    if (fingerY < top + EDGE) scroller.scrollBy({ top: -SCROLL_STEP });
    else if (fingerY > bottom - EDGE) scroller.scrollBy({ top: SCROLL_STEP });
    hover(rowAt(fingerY));
  }
  const onMove = ({ clientY }: PointerEvent): void => {
    fingerY = clientY;
  };

  // The window listens, as the row itself may be scrolled out of existence.
  addEventListener("pointermove", onMove, { signal });
  addEventListener("pointerup", ({ clientY }) => drop(rowAt(clientY)), { signal });
  addEventListener("pointercancel", () => drop(), { signal });
  onFrame();
  return () => listening.abort();
}

import { useState } from "react";
import { create } from "zustand";

const CLICKABLE = "button, a, label, summary, [role=option], [type=checkbox], [type=radio]";

/** Whether the mouse is down on something that acts when it comes up there. A tap gives these events too. */
const useIsClicking = create(() => false);

const release = (): void => useIsClicking.setState(false);
const options = { capture: true };
window.addEventListener(
  "mousedown",
  ({ target }) => useIsClicking.setState(target instanceof Element && target.closest(CLICKABLE) !== null),
  options,
);
window.addEventListener("mouseup", () => setTimeout(release), options);
// A drag, a menu or a disabled control can swallow the release.
window.addEventListener("mousemove", ({ buttons }) => buttons === 0 && release(), options);
window.addEventListener("keydown", release, options);

/**
 * The value, which keeps still during a click. Pressing a button sends the field that had the focus. If that
 * field's message came or went just then, the button would move from under the mouse and miss the click.
 */
export function useSteady<T>(value: T): T {
  const [steady, setSteady] = useState(value);
  const isHeld = useIsClicking((isClicking) => isClicking && value !== steady);
  if (isHeld) return steady;
  if (value !== steady) setSteady(value);
  return value;
}

/** How far a finger moves before it is clear which way it goes. */
const SLOP = 6;

/**
 * Chrome moves a slider to a finger as soon as that lands, even if it only goes on to scroll the page. That must not
 * turn up a speaker or an oven, so a slider stays put until the finger moves sideways or lifts.
 */
export function guardSliders(): void {
  let held: { x: number; y: number; isScrolling: boolean; value?: number } | undefined;
  const options = { capture: true, passive: true };

  function onStart({ changedTouches: [touch] }: TouchEvent): void {
    held =
      touch && isSlider(touch.target)
        ? { x: touch.clientX, y: touch.clientY, isScrolling: false }
        : undefined;
  }
  function onMove({ changedTouches: [touch] }: TouchEvent): void {
    if (!held || !touch || held.isScrolling) return;
    const sideways = Math.abs(touch.clientX - held.x);
    const upOrDown = Math.abs(touch.clientY - held.y);
    if (Math.max(sideways, upOrDown) < SLOP) return;
    held = sideways > upOrDown ? undefined : { ...held, isScrolling: true };
  }
  function onEnd({ type, target }: Event): void {
    const tapped = type === "touchend" && !held?.isScrolling ? held?.value : undefined;
    held = undefined;
    if (tapped === undefined || !isSlider(target)) return;
    // React would take a change of `value` for its own, and ignore the event.
    target.valueAsNumber = tapped;
    target.dispatchEvent(new Event("input", { bubbles: true }));
  }
  function onInput(event: Event): void {
    if (!held || !isSlider(event.target)) return;
    event.stopPropagation();
    held.value = event.target.valueAsNumber;
    // React keeps the attribute at the value that it has drawn.
    event.target.value = event.target.defaultValue;
  }

  addEventListener("touchstart", onStart, options);
  addEventListener("touchmove", onMove, options);
  for (const type of ["touchend", "touchcancel"]) addEventListener(type, onEnd, options);
  for (const type of ["input", "change"]) addEventListener(type, onInput, options);
}

const isSlider = (target: EventTarget | null): target is HTMLInputElement =>
  target instanceof HTMLInputElement && target.type === "range";

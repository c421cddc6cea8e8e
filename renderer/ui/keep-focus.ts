const REGIONS = "main, nav, aside, section";

/**
 * When the focused control is removed or disabled, the browser leaves the keyboard nowhere. This puts it on the
 * nearest thing that was around the control and is still there, so that Tab goes on from that place.
 */
export function keepFocus(): void {
  /** The focused element, and then its ancestors. */
  let trail: HTMLElement[] = [];

  document.addEventListener("focusin", (event) => {
    trail = event.composedPath().filter((each) => each instanceof HTMLElement);
  });
  // A click on nothing gives the focus up on purpose.
  document.addEventListener(
    "pointerdown",
    () => {
      trail = [];
    },
    true,
  );

  new MutationObserver(() => {
    const [focused] = trail;
    if (!focused || isUsable(focused)) return;
    if (document.activeElement !== document.body && document.activeElement !== focused) return;
    const scope = [...document.querySelectorAll<HTMLElement>("dialog[open]")].at(-1);
    const nearest = trail.find(
      (each) => isUsable(each) && (scope ? scope.contains(each) : each.closest(REGIONS)),
    );
    const place = nearest ?? scope ?? document.querySelector("main");
    if (place) focusPlace(place);
  }).observe(document.body, { childList: true, subtree: true, attributeFilter: ["disabled", "hidden"] });
}

const isUsable = (element: HTMLElement): boolean =>
  element.isConnected && !element.matches(":disabled") && !element.closest("[hidden], dialog:not([open])");

function focusPlace(place: HTMLElement): void {
  if (!place.hasAttribute("tabindex")) {
    place.tabIndex = -1;
    place.dataset.holdsFocus = "";
  }
  place.focus({ preventScroll: true });
}

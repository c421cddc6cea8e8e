// Keeps the browser's history in step with what the page shows, and the other way round.
import { useEffect, useEffectEvent } from "react";

/** What each of our entries in the history holds. */
interface Entry {
  /** The address of the screen before it, if that was one of ours. */
  readonly from?: string;
  /** How many dialogs and sheets lie over the screen. Each has an entry, for Back to take away. */
  readonly overlays: number;
}

/** How the history gets to the next address. "up" goes back, if that is where the person came from. */
type Step = "push" | "replace" | "up";

interface Screens {
  /** The address of what is shown, or undefined while no screen is. */
  address(): string | undefined;
  show(address: string): void;
  step(from: string, to: string): Step;
}

let screens: Screens | undefined;
/** What closes each overlay, with the topmost last. */
const overlays: (() => void)[] = [];
/** Going back takes a moment, and an entry that is added meanwhile would be lost. */
let isRewinding = false;
/** For the change that is about to be written, in place of the usual one. */
let chosenStep: Step | undefined;
let isScheduled = false;

const currentEntry = (): Entry => (history.state as Entry | null) ?? { overlays: 0 };

export function followHistory(followed: Screens): void {
  screens = followed;
  addEventListener("popstate", () => {
    if (isRewinding) isRewinding = false;
    else showEntry();
    updateHistory();
  });
  showEntry();
  updateHistory();
}

function showEntry(): void {
  for (const close of overlays.splice(currentEntry().overlays).reverse()) close();
  if (screens?.address() === location.hash) return;
  // If it is not an address of ours, the one that it leads to takes its place.
  replacingAddress(() => screens?.show(location.hash));
}

/** Several changes of one moment make one step. */
export function updateHistory(): void {
  if (isScheduled) return;
  isScheduled = true;
  queueMicrotask(() => {
    isScheduled = false;
    if (!isRewinding) writeHistory();
  });
}

function writeHistory(): void {
  const address = screens?.address();
  if (!screens || address === undefined) return;
  const entry = currentEntry();
  const hasMoved = address !== location.hash;
  const spare = entry.overlays - (hasMoved ? 0 : overlays.length);
  if (spare > 0) {
    rewind(spare);
    return;
  }
  const step = chosenStep ?? screens.step(location.hash, address);
  chosenStep = undefined;
  if (hasMoved && step === "up" && entry.from === address) {
    rewind(1);
    return;
  }
  if (hasMoved && step === "replace") history.replaceState(entry, "", address);
  else if (hasMoved) history.pushState({ from: location.hash, overlays: 0 } satisfies Entry, "", address);
  for (let count = entry.overlays + 1; count <= overlays.length; count++) {
    history.pushState({ ...currentEntry(), overlays: count } satisfies Entry, "");
  }
}

function rewind(entries: number): void {
  isRewinding = true;
  history.go(-entries);
}

/** Makes a change of screen that Back does not undo. */
export function replacingAddress(change: () => void): void {
  chosenStep = "replace";
  change();
  updateHistory();
}

/** Returns to the screen before this one. A page that was opened by its address has none, and calls `otherwise`. */
export function leaveScreen(otherwise: () => void): void {
  const { from } = currentEntry();
  if (from === undefined) {
    replacingAddress(otherwise);
    return;
  }
  chosenStep = "up";
  screens?.show(from);
  updateHistory();
}

/** While it is open, Back calls `close` and stays on the screen. */
export function useBackToClose(isOpen: boolean, close: () => void): void {
  const onBack = useEffectEvent(close);
  useEffect(() => {
    if (!isOpen) return;
    const overlay = () => onBack();
    overlays.push(overlay);
    updateHistory();
    return () => {
      if (overlays.includes(overlay)) overlays.splice(overlays.indexOf(overlay), 1);
      updateHistory();
    };
  }, [isOpen]);
}

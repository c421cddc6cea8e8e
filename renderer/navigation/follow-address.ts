import { shell } from "../api/shell.ts";
import { showMusic, useMusic } from "../music/store.ts";
import { selectDevice, showPage, useDevices } from "../stores/devices.ts";
import { useLaunch } from "../stores/launch.ts";
import { useOpenTabs } from "../stores/tabs.ts";
import { formatAddress, isInside, isSameScreen, parseAddress, type Place } from "./address.ts";
import { followHistory, replacingAddress, updateHistory } from "./history.ts";

const MOUSE_BUTTONS: Record<number, number> = { 3: -1, 4: 1 };
const ARROW_KEYS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

/** Shows what the page's address names, and from then on keeps the two in step. */
export function followAddress(): void {
  followHistory({ address: shownAddress, show: (address) => show(parseAddress(address)), step });
  for (const store of [useDevices, useOpenTabs, useMusic, useLaunch]) store.subscribe(updateHistory);
  keepPlaceThroughRestarts();
  if (shell) followBackAndForward();
}

function shownAddress(): string | undefined {
  return useLaunch.getState().state?.phase === "running" ? formatAddress(shownPlace()) : undefined;
}

function shownPlace(): Place {
  const { page, selectedId: id = "" } = useDevices.getState();
  const tab = useOpenTabs.getState()[page ?? id];
  if (page === undefined) return { page: "device", id, tab };
  const { search, opened } = useMusic.getState();
  return page === "music" ? { page, tab, search, opened } : { page, tab };
}

function show(place: Place): void {
  useOpenTabs.setState({ [place.page === "device" ? place.id : place.page]: place.tab });
  if (place.page === "music") showMusic(place.search, place.opened);
  if (place.page === "device") selectDevice(place.id);
  else showPage(place.page);
}

function step(from: string, to: string) {
  if (isSameScreen(from, to) || isOfMissingDevice(from)) return "replace";
  return isInside(from, to) ? "up" : "push";
}

function isOfMissingDevice(address: string): boolean {
  const place = parseAddress(address);
  const { devices, bareNames } = useDevices.getState();
  return place.page === "device" && ![...devices, ...bareNames].some(({ id }) => id === place.id);
}

/** Each session starts with empty stores. Only one in another mode, which has other devices, starts at home. */
function keepPlaceThroughRestarts(): void {
  const modeNow = () => {
    const { state } = useLaunch.getState();
    return state?.phase === "running" ? state.mode : undefined;
  };
  let lastMode = modeNow();
  useLaunch.subscribe(({ sessionCount }, before) => {
    if (sessionCount === before.sessionCount) return;
    const address = modeNow() === lastMode ? location.hash : "";
    if (lastMode !== undefined) replacingAddress(() => show(parseAddress(address)));
    lastMode = modeNow();
  });
}

/** The desktop window lacks what a browser has for this: Alt with an arrow, and a mouse's side buttons. */
function followBackAndForward(): void {
  const go = (event: Event, entries: number | undefined): void => {
    if (entries === undefined) return;
    event.preventDefault();
    history.go(entries);
  };
  addEventListener("mouseup", (event) => go(event, MOUSE_BUTTONS[event.button]));
  addEventListener("keydown", (event) => {
    // On a Mac, these keys move through text by words.
    const isTyping = event.target instanceof Element && event.target.matches("input, textarea");
    if (event.altKey && !isTyping) go(event, ARROW_KEYS[event.key]);
  });
}

import type { Outcome } from "../../core/api/protocol.ts";
import type { Failure, PanelChange, PanelValue, PanelWidget } from "../../core/api/types.ts";
import { outcomeOf } from "../api/outcome.ts";
import { createSessionStore } from "./session-store.ts";
import {
  circumstances,
  failedField,
  listAt,
  withoutFailures,
  type Edit,
  type Edits,
  type Widgets,
} from "./panel-edits.ts";

export interface ViewState {
  readonly phase: "loading" | "loaded" | "dismissed";
  /** The name of this view in the API. */
  readonly handle?: string;
  readonly root?: string;
  readonly language?: string;
  readonly languages: readonly string[];
  readonly widgets: Widgets;
  readonly edits: Edits;
  /** How many of the person's changes the device has taken. */
  readonly changeCount: number;
}

const LOADING: ViewState = { phase: "loading", languages: [], widgets: {}, edits: {}, changeCount: 0 };

/** The open panels, by the keys of their views. */
const useViews = createSessionStore<Record<string, ViewState | undefined>>(() => ({}));
/** Those that are on their way, with their views. */
const writes = new Map<Promise<unknown>, string>();

export function useViewState<T>(view: string, select: (state: ViewState) => T): T {
  return useViews((views) => select(views[view] ?? LOADING));
}

function update(view: string, change: (state: ViewState) => Partial<ViewState>): void {
  const state = useViews.getState()[view];
  if (state) useViews.setState({ [view]: { ...state, ...change(state) } });
}

/** The choice of languages stays, so that its menu keeps the focus while another one loads. */
export function resetView(view: string, language: string | undefined): void {
  const { languages, language: earlier } = useViews.getState()[view] ?? LOADING;
  useViews.setState({ [view]: { ...LOADING, languages, language: language ?? earlier } });
}

/** A widget as the API's operations take it. */
export function widgetAddress(view: string, path: string): { view: string; path: string } {
  return { view: useViews.getState()[view]?.handle ?? "", path };
}

export function closeView(view: string): void {
  useViews.setState(({ [view]: _closed, ...others }) => others, true);
}

export function followPanel(view: string, change: PanelChange): void {
  update(view, (state) => {
    switch (change.kind) {
      case "opened":
        // After a lost connection the widgets stay while they are read again, and so does what was typed there.
        return {
          handle: change.view,
          root: change.root,
          language: change.language,
          languages: change.languages,
        };
      case "widget":
        return withWidgets(state, { ...state.widgets, [change.widget.path]: change.widget });
      default:
        return { phase: change.kind };
    }
  });
}

/** For a view whose widgets all come at once. */
export function replaceWidgets(view: string, all: readonly PanelWidget[]): void {
  const widgets = Object.fromEntries(all.map((widget) => [widget.path, widget]));
  update(view, (state) => ({ ...withWidgets(state, widgets), phase: "loaded" }));
}

/** A failure goes when what it was about has changed. */
function withWidgets({ widgets, edits }: ViewState, next: Widgets): Partial<ViewState> {
  const isPast = (path: string) => circumstances(next, path) !== circumstances(widgets, path);
  return { widgets: next, edits: withoutFailures(edits, isPast) };
}

function setEdit(view: string, path: string, edit: Edit | undefined): void {
  update(view, ({ edits }) => ({ edits: { ...edits, [path]: edit } }));
}

/**
 * Shows a value while it is being sent. The controller paces what reaches the device, so a drag may send freely.
 * `text` is what was typed for it.
 */
export function trackWrite(
  view: string,
  path: string,
  sending: Promise<void>,
  value: PanelValue,
  text?: string,
): Promise<Outcome<void>> {
  const edit = text === undefined ? { value } : { text };
  // A refused choice has sprung back in plain view, and the person goes on. Typed text waits to be corrected.
  update(view, ({ edits }) => ({
    edits: { ...withoutFailures(edits, (_, failed) => failed.text === undefined), [path]: edit },
  }));
  const write = outcomeOf(sending).then((outcome) => {
    writes.delete(write);
    const isNewest = useViews.getState()[view]?.edits[path] === edit;
    if (isNewest) setEdit(view, path, outcome.ok ? undefined : { text, error: outcome.error });
    if (outcome.ok) update(view, ({ changeCount }) => ({ changeCount: changeCount + 1 }));
    return outcome;
  });
  writes.set(write, view);
  return write;
}

/** For typed text that is not worth sending. */
export const refuseText = (view: string, path: string, text: string, error: Failure): void =>
  setEdit(view, path, { text, error });

export function clearFailure(view: string, field: string): void {
  update(view, ({ edits }) => ({ edits: withoutFailures(edits, (path) => path === field) }));
}

/** Forgets the failures that hold back the widget at this path. */
export function clearFailures(view: string, path: string): void {
  update(view, ({ widgets, edits }) => ({
    edits: withoutFailures(edits, (field) => listAt(widgets, field) === listAt(widgets, path)),
  }));
}

/** Waits for the values that are on their way, and gives a field whose failure holds back the widget at this path. */
export async function failedFieldAfterWrites(view: string, path: string): Promise<PanelWidget | undefined> {
  await Promise.all([...writes].flatMap(([write, owner]) => (owner === view ? write : [])));
  const { widgets, edits } = useViews.getState()[view] ?? LOADING;
  return failedField(widgets, edits, path);
}

/** Calls the listener whenever a refusal of the widget at this path may have lost its cause. */
export function onRefusalPast(view: string, path: string, listener: () => void): () => void {
  return useViews.subscribe((views, earlier) => {
    const now = views[view];
    const before = earlier[view];
    if (now === before || now?.phase !== "loaded" || !before) return;
    const wasCorrected =
      failedField(before.widgets, before.edits, path) && !failedField(now.widgets, now.edits, path);
    const hasChanged = circumstances(now.widgets, path) !== circumstances(before.widgets, path);
    if (wasCorrected || hasChanged || now.changeCount !== before.changeCount) listener();
  });
}

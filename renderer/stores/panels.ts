import type { Failure, Outcome, PanelChange, PanelValue, PanelWidget } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { createHouseStore } from "./house-store.ts";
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
  readonly phase: "loading" | "loaded" | "dismissed" | "failed";
  readonly error?: Failure;
  readonly root?: string;
  readonly language?: string;
  readonly languages: readonly string[];
  readonly widgets: Widgets;
  readonly edits: Edits;
  /** How many of the person's changes the device has taken. */
  readonly changeCount: number;
}

const LOADING: ViewState = { phase: "loading", languages: [], widgets: {}, edits: {}, changeCount: 0 };

/** The open panels, by the numbers that this page gave them. */
const useViews = createHouseStore<Record<number, ViewState | undefined>>(() => ({}));
/** Those that are on their way, with their views. */
const writes = new Map<Promise<unknown>, number>();

export function useViewState<T>(view: number, select: (state: ViewState) => T): T {
  return useViews((views) => select(views[view] ?? LOADING));
}

function update(view: number, change: (state: ViewState) => Partial<ViewState>): void {
  const state = useViews.getState()[view];
  if (state) useViews.setState({ [view]: { ...state, ...change(state) } });
}

/** The choice of languages stays, so that its menu keeps the focus while another one loads. */
export async function openView(
  view: number,
  id: string,
  path: string,
  language: string | undefined,
): Promise<void> {
  const { languages, language: earlier } = useViews.getState()[view] ?? LOADING;
  useViews.setState({ [view]: { ...LOADING, languages, language: language ?? earlier } });
  const outcome = await bridge.request("openPanel", { view, id, path, language });
  if (!outcome.ok) followPanel(view, { kind: "failed", error: outcome.error });
}

export function closeView(view: number): void {
  useViews.setState(({ [view]: _closed, ...others }) => others, true);
  void bridge.request("closePanel", { view });
}

export function followPanel(view: number, change: PanelChange): void {
  update(view, ({ widgets, edits }) => {
    switch (change.kind) {
      case "opened":
        return {
          phase: "loading",
          root: change.root,
          language: change.language,
          languages: change.languages,
        };
      case "widget": {
        const next = { ...widgets, [change.widget.path]: change.widget };
        const isPast = (path: string) => circumstances(next, path) !== circumstances(widgets, path);
        return { widgets: next, edits: withoutFailures(edits, isPast) };
      }
      case "failed":
        return { phase: "failed", error: change.error };
      default:
        return { phase: change.kind };
    }
  });
}

function setEdit(view: number, path: string, edit: Edit | undefined): void {
  update(view, ({ edits }) => ({ edits: { ...edits, [path]: edit } }));
}

/**
 * Shows the value at once. The controller paces what reaches the device, so a drag may call this freely.
 * `text` is what was typed for it.
 */
export function setValue(
  view: number,
  path: string,
  value: PanelValue,
  text?: string,
): Promise<Outcome<void>> {
  const edit = text === undefined ? { value } : { text };
  // A refused choice has sprung back in plain view, and the person goes on. Typed text waits to be corrected.
  update(view, ({ edits }) => ({
    edits: { ...withoutFailures(edits, (_, failed) => failed.text === undefined), [path]: edit },
  }));
  const write = bridge.request("setWidget", { view, path, value }).then((outcome) => {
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
export const refuseText = (view: number, path: string, text: string, error: Failure): void =>
  setEdit(view, path, { text, error });

export function clearFailure(view: number, field: string): void {
  update(view, ({ edits }) => ({ edits: withoutFailures(edits, (path) => path === field) }));
}

/** Forgets the failures that hold back the widget at this path. */
export function clearFailures(view: number, path: string): void {
  update(view, ({ widgets, edits }) => ({
    edits: withoutFailures(edits, (field) => listAt(widgets, field) === listAt(widgets, path)),
  }));
}

/** Waits for the values that are on their way, and gives a field whose failure holds back the widget at this path. */
export async function failedFieldAfterWrites(view: number, path: string): Promise<PanelWidget | undefined> {
  await Promise.all([...writes].flatMap(([write, owner]) => (owner === view ? write : [])));
  const { widgets, edits } = useViews.getState()[view] ?? LOADING;
  return failedField(widgets, edits, path);
}

/** Calls the listener whenever a refusal of the widget at this path may have lost its cause. */
export function onRefusalPast(view: number, path: string, listener: () => void): () => void {
  return useViews.subscribe((views, earlier) => {
    const [now, before] = [views[view], earlier[view]];
    if (now === before || now?.phase !== "loaded" || !before) return;
    const wasCorrected =
      failedField(before.widgets, before.edits, path) && !failedField(now.widgets, now.edits, path);
    const hasChanged = circumstances(now.widgets, path) !== circumstances(before.widgets, path);
    if (wasCorrected || hasChanged || now.changeCount !== before.changeCount) listener();
  });
}

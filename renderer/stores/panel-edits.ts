// The changes that a person has made in a panel, until the device has them or their failure has passed.
import type { Failure, PanelValue, PanelWidget } from "../../core/api/types.ts";

/** A change that is on its way, or why the last one failed. */
export interface Edit {
  /** Shown in place of the device's meanwhile. */
  readonly value?: PanelValue;
  /** What was typed. It is unchecked, and so is shown only in its field. */
  readonly text?: string;
  readonly error?: Failure;
}

/** Both by path. */
export type Edits = Readonly<Record<string, Edit | undefined>>;
export type Widgets = Readonly<Record<string, PanelWidget | undefined>>;

/** The widget, and those around it. */
function lineage(widgets: Widgets, path: string): PanelWidget[] {
  const widget = widgets[path];
  return widget ? [widget, ...lineage(widgets, path.slice(0, path.lastIndexOf("/")))] : [];
}

/** The path of the list that is at this path, or whose form holds it. */
export const listAt = (widgets: Widgets, path: string): string | undefined =>
  lineage(widgets, path).find(({ kind }) => kind === "list")?.path;

function isLocked(widgets: Widgets, path: string): boolean {
  return lineage(widgets, path).some(
    (each) => each.kind === "unreadable" || !each.enabled || (each.kind === "property" && !each.writable),
  );
}

/** Changes when what a refusal at this path was about has changed. */
export function circumstances(widgets: Widgets, path: string): string {
  const widget = widgets[path];
  const own = widget?.kind === "property" ? [widget.value, widget.range, widget.choices] : [];
  return JSON.stringify([isLocked(widgets, path), own, widget?.kind === "list" && widget.records]);
}

export function withoutFailures(edits: Edits, isPast: (path: string, edit: Edit) => boolean): Edits {
  return Object.fromEntries(
    Object.entries(edits).filter(([path, edit]) => !edit?.error || !isPast(path, edit)),
  );
}

/** A failed change that the widget at this path would go without: one in its form, or outside all forms. */
export function failedField(widgets: Widgets, edits: Edits, path: string): PanelWidget | undefined {
  const matters = (field: string): boolean =>
    edits[field]?.error !== undefined &&
    !isLocked(widgets, field) &&
    listAt(widgets, field) === listAt(widgets, path);
  const field = Object.keys(edits).find(matters);
  return field === undefined ? undefined : widgets[field];
}

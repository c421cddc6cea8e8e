// Which entity each widget of a control panel becomes.
import type { Failure } from "../base/errors.ts";
import type { PanelClient } from "../services/control-panel/panel-client.ts";
import type { PanelWidget, WidgetOf } from "../services/control-panel/state.ts";
import { checkValue, isInteger, isWide, type PanelValue } from "../services/control-panel/values.ts";
import { button, choice, date, number, text, time, toggle, type Labelled, type Source } from "./controls.ts";
import type { Control } from "./driver.ts";
import { labelFromName, segmentsOf, uniqueKeys } from "./names.ts";

/** A widget that becomes an entity, with what it takes from the containers around it. */
interface PlacedWidget {
  readonly panel: PanelClient;
  readonly widget: PanelWidget;
  readonly group: string | undefined;
  readonly enabled: boolean;
}

export function controlsOfPanels(panels: readonly PanelClient[]): Control[] {
  const placed = panels.flatMap((panel) => {
    const group = panels.length > 1 ? labelFromName(segmentsOf(panel.path).at(-1) ?? "") : undefined;
    return widgetsAt(panel, panel.root, group, true);
  });
  const keys = uniqueKeys(placed, pathWithoutLanguage);
  return [...keys].map(([each, key]) => controlOf(key, each));
}

function pathWithoutLanguage({ panel, widget }: PlacedWidget): string[] {
  return segmentsOf(panel.path + widget.path.slice(panel.root.length));
}

/** It enters only containers: a dialog belongs to its action, and a list's form to whoever has it open. */
function widgetsAt(
  panel: PanelClient,
  path: string,
  group: string | undefined,
  enabled: boolean,
): PlacedWidget[] {
  const widget = panel.widgets.get(path);
  if (!widget) return [];
  const look = widget.kind === "unreadable" ? undefined : widget;
  const isEnabled = enabled && look?.enabled !== false;
  const outline = panel.outlineOf(path);
  if (outline?.kind !== "container") return [{ panel, widget, group, enabled: isEnabled }];
  return outline.children.flatMap((child) => widgetsAt(panel, child, look?.label.trim() || group, isEnabled));
}

function controlOf(key: string, placed: PlacedWidget): Control {
  const { widget, group, enabled: available } = placed;
  const nameInWords = labelFromName(widget.name);
  if (widget.kind === "unreadable") {
    return unreadable(key, placed, { label: nameInWords, group }, widget.error);
  }

  const look = { label: widget.label.trim() || nameInWords, group };
  switch (widget.kind) {
    case "property":
      return propertyControl(key, placed, widget, look);
    case "action":
      return actionControl(key, placed, look);
    case "dialog":
      return dialogControl(key, placed, widget, look);
    case "list": {
      const records = widget.records.map((record) => record.label).join(", ");
      return text(key, { ...look, value: { value: records, available } });
    }
    default:
      return text(key, { label: nameInWords, group, value: { value: widget.label, available } });
  }
}

/** The type of a property that cannot be read is not known, so it is text until then. */
function unreadable(key: string, { panel, widget }: PlacedWidget, look: Labelled, problem: Failure): Control {
  const kind = panel.outlineOf(widget.path)?.kind;
  if (kind === "action" || kind === "dialog") return button(key, { ...look, problem });
  return text(key, { ...look, value: { value: undefined, problem } });
}

function actionControl(key: string, placed: PlacedWidget, look: Labelled): Control {
  const { panel, widget, enabled: available } = placed;
  const [dialogPath] = widget.children;
  if (dialogPath === undefined) {
    const press = () => andReadSignalled(panel, panel.run(widget.path));
    return button(key, { ...look, available, press });
  }
  // An action that has a dialog is never run without it.
  const dialog = panel.widgets.get(dialogPath);
  if (dialog?.kind === "dialog") return dialogControl(key, placed, dialog, look);
  const problem = dialog?.kind === "unreadable" ? dialog.error : undefined;
  return button(key, { ...look, available: false, problem });
}

function dialogControl(
  key: string,
  placed: PlacedWidget,
  dialog: WidgetOf<"dialog">,
  look: Labelled,
): Control {
  const { panel, enabled } = placed;
  return button(key, {
    ...look,
    available: enabled && dialog.enabled,
    question: dialog.message,
    options: dialog.buttons.map((label, index) => ({ value: index + 1, label })),
    press: (answer) => andReadSignalled(panel, panel.press(dialog.path, Number(answer) - 1)),
  });
}

function propertyControl(
  key: string,
  placed: PlacedWidget,
  property: WidgetOf<"property">,
  look: Labelled,
): Control {
  const { panel, enabled: available } = placed;
  const { type, value, writable, choices, range } = property;
  const unit = property.unit || undefined;
  const source = <T extends PanelValue>(present: T): Source<T> => ({
    value: present,
    available,
    writable,
    check: (wanted) => checkValue(property, wanted),
    write: (wanted) => andReadSignalled(panel, panel.set(property.path, wanted, { paced: false })),
  });

  if (type === "boolean") return toggle(key, { ...look, value: source(value === true) });
  if (choices) return choice(key, { ...look, unit, options: choices, value: source(value) });
  if (type === "date") return date(key, { ...look, value: source(String(value)) });
  if (type === "time") return time(key, { ...look, value: source(String(value)) });

  const limits = range && { min: Number(range.min), max: Number(range.max) };
  const fitsNumber = limits !== undefined && Object.values(limits).every(Number.isSafeInteger);
  if (type === "string" || (isWide(type) && !fitsNumber)) {
    return text(key, { ...look, unit, value: source(String(value)) });
  }
  const step = Number(range?.step ?? 0) || (isInteger(type) ? 1 : undefined);
  return number(key, { ...look, unit, ...limits, step, value: source(Number(value)) });
}

/** A change may enable or relabel other widgets, and the state afterwards should show that. */
async function andReadSignalled(panel: PanelClient, request: Promise<void>): Promise<void> {
  await request;
  await panel.signalledChangesRead();
}

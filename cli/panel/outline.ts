// A panel as a tree for JSON, and as indented lines for people.
import type { PanelWidget, WidgetOf } from "../../core/api/types.ts";
import { table } from "../terminal.ts";
import type { PanelView } from "./panel-view.ts";

const childrenOf = (panel: PanelView, { children }: PanelWidget): PanelWidget[] =>
  children.flatMap((path) => panel.widgets.get(path) ?? []);

/** The widget and all below it, in the order of display. */
export function descendants(panel: PanelView, path: string): PanelWidget[] {
  const widget = panel.widgets.get(path);
  return widget ? [widget, ...widget.children.flatMap((child) => descendants(panel, child))] : [];
}

export function treeOf(panel: PanelView, path: string): object | undefined {
  const widget = panel.widgets.get(path);
  return widget && { ...widget, children: widget.children.map((child) => treeOf(panel, child)) };
}

export function outlineOf(panel: PanelView, path: string): string[] {
  const rows = (widget: PanelWidget, indent: string): string[][] => [
    [indent + widget.name, widget.kind, widget.kind === "unreadable" ? "" : widget.label, details(widget)],
    ...childrenOf(panel, widget).flatMap((child) => rows(child, `${indent}  `)),
  ];
  const root = panel.widgets.get(path);
  return root ? table(rows(root, "")) : [];
}

export function valueText({ value, unit, choices }: WidgetOf<"property">): string {
  const label = choices?.find((choice) => choice.value === value)?.label;
  return [value === "" ? '""' : value, unit, label && `(${label})`]
    .filter((part) => part !== "" && part !== undefined)
    .join(" ");
}

function details(widget: PanelWidget): string {
  if (widget.kind === "unreadable") return widget.error.message;
  return [content(widget), widget.enabled ? "" : "[disabled]", widget.damage].filter(Boolean).join("  ");
}

function content(widget: PanelWidget): string {
  switch (widget.kind) {
    case "property":
      return `${valueText(widget)}  [${widget.writable ? allowed(widget) : "read-only"}]`;
    case "dialog":
      return `${widget.message}  [${numberedButtons(widget)}]`;
    case "list":
      return widget.records.map(({ id, label }) => `${id}: ${label}`).join("; ") || "empty";
    default:
      return "";
  }
}

export const numberedButtons = ({ buttons }: WidgetOf<"dialog">): string =>
  buttons.map((label, index) => `${index + 1}: ${label}`).join(", ");

function allowed({ type, choices, range }: WidgetOf<"property">): string {
  if (choices) return choices.map(({ value }) => value).join(" | ");
  return range ? `${range.min} to ${range.max}${+range.step > 0 ? ` by ${range.step}` : ""}` : type;
}

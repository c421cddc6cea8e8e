// What `panel set`, `panel run` and `panel record` do, once the panels are open.
import type { Api } from "../../core/api/client.ts";
import type { ListEdit, WidgetOf } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { UsageError } from "../options.ts";
import { descendants, numberedButtons, outlineOf, treeOf, valueText } from "./outline.ts";
import type { PanelView } from "./panel-view.ts";
import { findWidget, isSameText } from "./with-panels.ts";

export interface Result {
  readonly json: unknown;
  readonly lines: readonly string[];
}

/** A choice can be given by its label too. */
function setProperty(
  api: Api,
  { view }: PanelView,
  { path, choices = [] }: WidgetOf<"property">,
  text: string,
): Promise<void> {
  const choice =
    choices.find(({ value }) => String(value) === text) ??
    choices.find(({ label }) => isSameText(label, text));
  return api.panels.set({ view, path, value: choice?.value ?? text });
}

export async function set(
  api: Api,
  panels: readonly PanelView[],
  query: string,
  text: string,
): Promise<Result> {
  const { panel, widget } = findWidget(panels, query, ["property"]);
  await setProperty(api, panel, widget, text);
  const now = findWidget(panels, widget.path, ["property"]).widget;
  return { json: treeOf(panel, now.path), lines: [`${now.name}  ${valueText(now)}`] };
}

export async function run(
  api: Api,
  panels: readonly PanelView[],
  query: string,
  button: string | undefined,
): Promise<Result> {
  const { panel, widget } = findWidget(panels, query, ["action", "dialog"]);
  const dialogPath = widget.kind === "dialog" ? widget.path : widget.children[0];
  if (dialogPath === undefined) {
    if (button !== undefined) throw new UsageError(`${widget.name} has no dialog. Leave out --button.`);
    await api.panels.run({ view: panel.view, path: widget.path });
    return { json: { path: widget.path }, lines: [`Ran ${widget.name}.`] };
  }
  const dialog = findWidget(panels, dialogPath, ["dialog"]).widget;
  const index = dialog.buttons.findIndex(
    (label, at) => button === String(at + 1) || isSameText(label, button ?? ""),
  );
  if (index < 0) {
    throw new UsageError(
      `${widget.name} asks: "${dialog.message}" Answer with --button (${numberedButtons(dialog)}).`,
    );
  }
  await api.panels.press({ view: panel.view, path: dialog.path, button: index });
  return { json: { path: dialog.path, button: index + 1 }, lines: [`Pressed "${dialog.buttons[index]}".`] };
}

export async function editRecord(
  api: Api,
  panels: readonly PanelView[],
  query: string,
  edit: ListEdit,
  words: readonly string[],
): Promise<Result> {
  const { panel, widget: list } = findWidget(panels, query, ["list"]);
  const [recordText = "", ...changes] = edit === "add" ? ["", ...words] : words;
  const record = list.records.find(({ id }) => String(id) === recordText);
  if (edit !== "add" && !record) {
    const records = list.records.map(({ id, label }) => `${id} (${label})`).join(", ") || "none";
    throw new JoyneryError("invalid-value", `Give the number of a record of ${list.name}: ${records}.`);
  }
  const address = { view: panel.view, path: list.path };
  await api.panels.openForm({ ...address, edit, record: record?.id });
  const fields = descendants(panel, list.path).filter((each) => each.kind === "property");
  if (edit === "view") {
    const json = Object.fromEntries(fields.map(({ name, value }) => [name, value]));
    return { json, lines: list.children.flatMap((form) => outlineOf(panel, form)) };
  }
  for (const change of changes) {
    const field = fields.find(({ name }) => change.startsWith(`${name}=`));
    const names = fields.map(({ name }) => name).join(", ");
    if (!field) throw new UsageError(`"${change}" is not FIELD=VALUE, with one of these fields: ${names}.`);
    await setProperty(api, panel, field, change.slice(field.name.length + 1));
  }
  await api.panels.closeForm({ ...address, how: "confirm" });
  const { records } = findWidget(panels, list.path, ["list"]).widget;
  return { json: records, lines: records.map(({ id, label }) => `${id}  ${label}`) };
}

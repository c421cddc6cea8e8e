// The widget tags. Each is checked as it is read, and built only once the whole file has passed.
import { MAX_BUTTONS } from "../codec.ts";
import { Action, Container, Dialog, Label, Property, type Widget } from "../widgets.ts";
import { checkDistinctNames, readHints, readLook, readName, readText } from "./fields.ts";
import { PROPERTY_TAGS, readProperty } from "./property.ts";
import type { Tag } from "./source.ts";

/** Is called with the C code that a real device would run now. */
export type OnCode = (widget: string, code: string) => void;

export interface Scope {
  readonly languages: readonly string[];
  readonly onCode: OnCode;
}

export type Build<T> = () => T;

export function readContainer(tag: Tag, scope: Scope): Build<Container> {
  tag.allow(["name", "dismissable", "secured", "enabled", "bgcolor", "label", "hints", "elements"]);
  const name = readName(tag);
  const look = readLook(tag, scope.languages);
  const horizontal =
    readHints(tag, ["vertical_linear", "horizontal_linear"])[0]?.text === "horizontal_linear";
  const elements = tag.required("elements");
  elements?.allow(["container", "labelProperty", "action", ...PROPERTY_TAGS], { ordered: false });
  if (elements?.children.length === 0) elements.fail("<elements> needs at least one widget.");
  checkDistinctNames(elements?.children ?? []);
  const widgets = (elements?.children ?? []).flatMap((child) => readWidget(child, scope) ?? []);
  return () =>
    new Container(
      name,
      { ...look, horizontal },
      widgets.map((build) => build()),
    );
}

function readWidget(tag: Tag, scope: Scope): Build<Widget> | undefined {
  if (tag.name === "container") return readContainer(tag, scope);
  if (tag.name === "labelProperty") return readLabel(tag, scope);
  if (tag.name === "action") return readAction(tag, scope);
  if (!PROPERTY_TAGS.includes(tag.name)) return undefined;
  const name = readName(tag);
  const options = readProperty(tag, scope.languages);
  const code = tag.all("setCode")[0]?.text ?? "";
  return () =>
    new Property(name, {
      ...options,
      onSet: (value) => scope.onCode(name, code.split("%s").join(String(value))),
    });
}

function readLabel(tag: Tag, { languages }: Scope): Build<Label> {
  tag.allow(["name", "enabled", "label", "bgcolor", "hints"]);
  const name = readName(tag);
  const { enabled, color, label = "" } = readLook(tag, languages);
  if (tag.all("label").length === 0) tag.reject("<labelProperty> needs a <label>.");
  readHints(tag, ["textlabel"]);
  return () => new Label(name, { enabled, color, label });
}

function readAction(tag: Tag, scope: Scope): Build<Action> {
  tag.allow(["name", "onAction", "secured", "enabled", "label", "bgcolor", "hints"]);
  const name = readName(tag);
  const look = readLook(tag, scope.languages);
  readHints(tag, ["actionButton"]);
  const effect = tag.required("onAction");
  effect?.allow(["executeCode", "dialog"], { ordered: false });
  if (effect && effect.children.length !== 1) {
    effect.fail("<onAction> needs either an <executeCode> or a <dialog>.");
  }
  const dialogTag = effect?.all("dialog")[0];
  const dialog = dialogTag && readDialog(dialogTag, scope);
  const code = effect?.all("executeCode")[0]?.text ?? "";
  return () => new Action(name, { ...look, dialog: dialog?.(), onRun: () => scope.onCode(name, code) });
}

export function readDialog(tag: Tag, { languages, onCode }: Scope): Build<Dialog> {
  tag.allow(["name", "secured", "enabled", "message", "label", "bgcolor", "hints", "button"]);
  const name = readName(tag);
  const look = readLook(tag, languages);
  const message = readText(tag.required("message"), languages) ?? "";
  readHints(tag, ["alertdialog"]);
  const buttonTags = tag.all("button");
  if (buttonTags.length === 0) tag.fail("<dialog> needs a <button>.");
  buttonTags[MAX_BUTTONS]?.fail(`A dialog has at most ${MAX_BUTTONS} buttons.`);
  const buttons = buttonTags.map((button) => {
    button.allow(["label", "executeCode"]);
    const code = button.required("executeCode")?.text ?? "";
    return { label: readText(button.required("label"), languages) ?? "", onPress: () => onCode(name, code) };
  });
  return () => new Dialog(name, { ...look, message, buttons });
}

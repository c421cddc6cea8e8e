// What a file may hold by the guide, but no controller could be shown.
import { hasCode } from "../../../base/errors.ts";
import type { Interface } from "../../../rpc/interface.ts";
import { MAX_ARRAY_BYTES } from "../../../wire/signature.ts";
import { Variant, type Value } from "../../../wire/values.ts";
import { marshal } from "../../../wire/writer.ts";
import { encodeWidget } from "../codec.ts";
import { widgetInterface } from "../interfaces.ts";
import { MAX_DEPTH, MAX_WIDGETS } from "../limits.ts";
import type { Panel } from "../panel.ts";
import type { Widget } from "../widgets.ts";
import type { Tag } from "./source.ts";

/** With the longest names, these fill two thirds of an announcement. */
const MAX_PANELS = 500;
const ONE_MESSAGE = `one message, which holds ${MAX_ARRAY_BYTES >> 10} KiB`;

export function checkDeviceSize(panelTags: readonly Tag[], url: Tag | undefined): void {
  panelTags[MAX_PANELS]?.reject(`A device can announce at most ${MAX_PANELS} panels.`);
  if (url && Buffer.byteLength(url.text) > MAX_ARRAY_BYTES) url.reject(`The URL must fit in ${ONE_MESSAGE}.`);
}

/** `rootTag` is the tag that the panel's root was built from. */
export function checkPanelSize({ name, root, languages }: Panel, rootTag: Tag): void {
  let count = 0;
  const visit = (widget: Widget, tag: Tag, depth: number): void => {
    count++;
    if (depth === MAX_DEPTH + 1) tag.reject(`Joynery shows widgets at most ${MAX_DEPTH} levels deep.`);
    if (!languages.every((language) => fitsMessage(widget, language))) {
      tag.reject(`The texts and choices of ${widget.name} must fit in ${ONE_MESSAGE}.`);
    }
    childTags(tag).forEach((childTag, index) => {
      const child = widget.children[index];
      if (child) visit(child, childTag, depth + 1);
    });
  };
  visit(root, rootTag, 1);
  if (count > MAX_WIDGETS) {
    rootTag.reject(`The panel ${name} has ${count} widgets, and Joynery shows at most ${MAX_WIDGETS}.`);
  }
}

const childTags = (tag: Tag): readonly Tag[] =>
  tag.all("elements")[0]?.children ?? tag.all("onAction")[0]?.all("dialog") ?? [];

/** Whether the answer to GetAll can be written. */
function fitsMessage(widget: Widget, language: string): boolean {
  const { properties = {} }: Interface = widgetInterface(widget.kind, false);
  const values: Record<string, Value> = { Version: 1, ...encodeWidget(widget.describe(language)) };
  const all = Object.entries(properties).map(([name, { type }]): [string, Variant] => [
    name,
    new Variant(type, values[name] ?? ""),
  ]);
  try {
    marshal("a{sv}", [new Map(all)]);
    return true;
  } catch (error) {
    if (hasCode(error, "too-large")) return false;
    throw error;
  }
}

import * as z from "zod";
import type { PanelChange } from "../../app/open-panels.ts";
import type { PreviewCode } from "../../app/previews.ts";
import { LIST_EDITS } from "../../services/control-panel/state.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { id, language, languages, text } from "../schemas.ts";
import { watchValue } from "../live.ts";

/** `view` comes from the first event of `watch`, and `path` is the widget's. */
const widget = { view: text, path: text };

/** Control panels, in the layout that their makers gave them. `entities` has the same controls without a layout. */
export const panels = {
  /** Those that the device announces. A notification may name others. */
  list: operation({ id }, (args, { controller }) => controller.panels.list(args.id)),

  /** The web pages that control its units. */
  webPages: operation({ id }, (args, { controller }) => controller.panels.webPages(args.id)),

  /** The panel must have `language`. Without it, the best of `preferred` is used, or else the device's default. */
  watch: subscription(
    { id, path: text, language, preferred: languages },
    ({ id, ...request }, { host, emit, signal }: Context<PanelChange>) =>
      host.openPanels.show(id, request, emit, signal),
  ),

  /** Reads a widget and all in it again. */
  reload: operation(widget, (args, { host }) => host.openPanels.get(args.view).reload(args.path)),

  set: operation({ ...widget, value: z.union([z.string(), z.number(), z.boolean()]) }, (args, { host }) =>
    host.openPanels.get(args.view).set(args.path, args.value),
  ),

  /** Runs an action. */
  run: operation(widget, (args, { host }) => host.openPanels.get(args.view).run(args.path)),

  /** Presses a button of a dialog. They count from 0. */
  press: operation({ ...widget, button: z.int().min(0) }, (args, { host }) =>
    host.openPanels.get(args.view).press(args.path, args.button),
  ),

  /** Opens the form of a list, for a new record or for the given one. */
  openForm: operation({ ...widget, edit: z.enum(LIST_EDITS), record: z.int().optional() }, (args, { host }) =>
    host.openPanels.get(args.view).openForm(args.path, args.edit, args.record),
  ),

  closeForm: operation({ ...widget, how: z.enum(["confirm", "cancel"]) }, (args, { host }) =>
    host.openPanels.get(args.view).closeForm(args.path, args.how),
  ),

  /** Starts a simulated device that shows a panel file. It replaces the last one. */
  preview: operation({ path: text, title: text }, (args, { host }) =>
    host.previews.open(args.path, args.title),
  ),

  /** The code of the panel file that a real device would have run, if this device is the preview. It is never run. */
  watchCode: subscription({ id }, (args, context: Context<PreviewCode>) => {
    const { previews } = context.host;
    return watchValue(context, () => previews.codeOf(args.id), previews.changed);
  }),
};

import { randomUUID } from "node:crypto";
import { untilAborted } from "../base/abort.ts";
import { JoyneryError } from "../base/errors.ts";
import { entryAt, type PanelEntry, type PanelRequest, type Panels } from "../controller/panels.ts";
import type { PanelClient } from "../services/control-panel/panel-client.ts";
import type { PanelWidget } from "../services/control-panel/state.ts";

export type PanelChange =
  /** The first. Widgets that were known before it no longer hold. */
  | (PanelEntry & {
      readonly kind: "opened";
      /** Names this view of the panel in operations, until its subscription ends. */
      readonly view: string;
      readonly root: string;
      readonly language: string;
      readonly languages: readonly string[];
    })
  | { readonly kind: "widget"; readonly widget: PanelWidget }
  /** Every widget has been read, or has failed. */
  | { readonly kind: "loaded" }
  /** The device has closed the panel, which ends the subscription. */
  | { readonly kind: "dismissed" };

/** The panels that clients show. Each has a view of its own, as a list's form is open in only one of them. */
export class OpenPanels {
  readonly #views = new Map<string, PanelClient>();

  constructor(private readonly panels: Panels) {}

  /** Lasts until the signal aborts or the device dismisses the panel. It rejects if the session breaks. */
  show(
    id: string,
    request: PanelRequest,
    tell: (change: PanelChange) => void,
    signal: AbortSignal,
  ): Promise<void> {
    return this.panels.use(id, request, async (panel, languages) => {
      const view = randomUUID();
      this.#views.set(view, panel);
      const { path, root, language } = panel;
      tell({ kind: "opened", ...entryAt(path), view, root, language, languages });
      for (const widget of panel.widgets.values()) tell({ kind: "widget", widget });
      const unsubscribe = panel.changed.on((widget) => tell({ kind: "widget", widget }));
      void panel.loaded.then(() => tell({ kind: "loaded" }));

      const ended = new Promise((resolve) => panel.ended.on(resolve));
      const reason = await Promise.race([untilAborted(signal), ended]);
      unsubscribe();
      this.#views.delete(view);
      if (reason === "lost") throw new JoyneryError("disconnected", "The panel's session ended.");
      if (reason === "dismissed") tell({ kind: "dismissed" });
    });
  }

  get(view: string): PanelClient {
    const panel = this.#views.get(view);
    if (!panel) throw new JoyneryError("disconnected", "That panel is no longer open.");
    return panel;
  }
}

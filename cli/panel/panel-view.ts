import type { Api } from "../../core/api/client.ts";
import type { PanelChange, PanelEntry, PanelWidget } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";

/** A panel that has been read, and whose widgets stay up to date. */
export interface PanelView extends PanelEntry {
  /** Names it in the API's operations. */
  readonly view: string;
  readonly root: string;
  readonly language: string;
  readonly languages: readonly string[];
  /** By path. */
  readonly widgets: ReadonlyMap<string, PanelWidget>;
}

type PanelRequest = Parameters<Api["panels"]["watch"]>[0];

/** Resolves once every widget has been read. The panel stays open until the signal aborts. */
export function openPanel(api: Api, request: PanelRequest, signal: AbortSignal): Promise<PanelView> {
  const { path } = request;
  const widgets = new Map<string, PanelWidget>();
  let opened: PanelView | undefined;
  return new Promise((resolve, reject) => {
    function onChange(change: PanelChange): void {
      if (change.kind === "opened") opened = { ...change, widgets };
      if (change.kind === "widget") widgets.set(change.widget.path, change.widget);
      if (change.kind === "loaded" && opened) resolve(opened);
    }
    const onEnded = (): void => reject(new JoyneryError("unsupported", `The device has closed ${path}.`));
    api.panels.watch(request, onChange, { signal }).then(onEnded, reject);
  });
}

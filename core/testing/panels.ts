import type { Controller } from "../controller/controller.ts";
import type { PanelRequest } from "../controller/panels.ts";
import { Panel } from "../services/control-panel/panel.ts";
import type { PanelClient } from "../services/control-panel/panel-client.ts";
import type { PanelWidget } from "../services/control-panel/state.ts";
import { Container, type Widget } from "../services/control-panel/widgets.ts";
import { panelDevice } from "../device/specs.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";

export const TEST_PANEL = "/ControlPanel/Unit/main";

/** A device with these widgets in one English panel. */
export const deviceWith = (...widgets: Widget[]): DeviceSpec =>
  panelDevice("Gadget", [{ name: "Unit", panels: [new Panel(new Container("main", {}, widgets))] }]);

export interface OpenedPanel {
  readonly panel: PanelClient;
  /** By name. */
  readonly widget: (name: string) => PanelWidget;
  readonly path: (name: string) => string;
  close(): Promise<void>;
}

/** Resolves once the panel has loaded, and keeps it open until `close` or the controller's end. */
export function openPanel(controller: Controller, id: string, request: PanelRequest): Promise<OpenedPanel> {
  return new Promise((resolve, reject) => {
    const using: Promise<void> = controller.panels.use(id, request, async (panel) => {
      await panel.loaded;
      const widget = (name: string): PanelWidget => {
        const found = [...panel.widgets.values()].find((each) => each.name === name);
        if (!found) throw new Error(`No widget ${name} among ${[...panel.widgets.keys()].join(", ")}`);
        return found;
      };
      await new Promise<void>((release) => {
        const close = (): Promise<void> => {
          release();
          return using;
        };
        resolve({ panel, widget, path: (name) => widget(name).path, close });
      });
    });
    using.catch(reject);
  });
}

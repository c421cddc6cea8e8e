import { hasCode, NO_ANSWER, toFailure } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { every } from "../net/clock.ts";
import { pathsOf } from "../services/about/announcements.ts";
import { ControlPanel } from "../services/control-panel/interfaces.ts";
import type { PanelClient } from "../services/control-panel/panel-client.ts";
import type { Driver } from "./driver.ts";
import { controlsOfPanels } from "./panel-controls.ts";

/** Any further panels of a device give no entities. */
const MAX_PANELS = 32;
/** A widget that got no answer is asked for again after this long. */
const RETRY_MS = 30_000;

/** The widgets of every control panel that a device announces. */
export const panelDriver: Driver = {
  name: "panel",
  targets: ({ announcement }) => pathsOf(announcement, ControlPanel.name).slice(0, MAX_PANELS),

  async open(context, paths) {
    const panels: PanelClient[] = [];
    const errors: unknown[] = [];
    for (const outcome of await Promise.allSettled(paths.map((path) => context.panel(path)))) {
      if (outcome.status === "fulfilled") panels.push(outcome.value);
      else if (hasCode(outcome.reason, ...NO_ANSWER)) throw outcome.reason;
      else errors.push(outcome.reason);
    }
    if (panels.length === 0) throw errors[0];

    await Promise.all(panels.map((panel) => panel.loaded));
    for (const panel of panels) context.onClose(panel.changed.on(context.changed));
    const retry = every(context.clock, RETRY_MS, () => panels.forEach(reloadUnanswered));
    context.onClose(() => retry.cancel());
    return {
      controls: () => controlsOfPanels(panels),
      problem: errors.length > 0 ? toFailure(errors[0]) : undefined,
      async refresh() {
        await Promise.all(panels.map((panel) => panel.refresh()));
      },
    };
  },
};

function reloadUnanswered(panel: PanelClient): void {
  for (const widget of panel.widgets.values()) {
    const isUnanswered = widget.kind === "unreadable" && NO_ANSWER.includes(widget.error.code);
    if (isUnanswered) void ignoreFailure(panel.reload(widget.path));
  }
}

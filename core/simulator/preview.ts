import { pathIn, type Unit } from "../services/control-panel/panel.ts";
import { textIn } from "../services/control-panel/widgets.ts";
import { MAX_TTL_SECONDS } from "../services/notification/interfaces.ts";
import { panelDevice } from "../device/specs.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";

/** One notification carries the texts of all languages. */
const MAX_TITLE_LETTERS = 200;

/** A device that has only the panels of a file. Each notification action gets a notification that opens it. */
export function preview(unit: Unit, name: string): DeviceSpec {
  return {
    ...panelDevice(name, [unit], {
      ModelNumber: "Panel preview",
      Description: "The preview of a panel file.",
    }),
    run({ notifications }) {
      for (const action of unit.notificationActions ?? []) {
        const texts = Object.fromEntries(
          action.languages.map((language) => [
            language,
            [...textIn(action.root.options.label, language)].slice(0, MAX_TITLE_LETTERS).join("") ||
              action.name,
          ]),
        );
        const options = { topic: action.name, ttlSeconds: MAX_TTL_SECONDS };
        notifications.send({ type: "info", texts, panelPath: pathIn(unit, action) }, options);
      }
    },
  };
}

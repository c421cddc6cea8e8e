import { LOCKED } from "../../core/base/errors.ts";
import { undirected } from "../ui/words.ts";
import {
  hasPresentValues,
  keepsValues,
  NEW_CHOICE,
  settingsOf,
  type Choice,
  type Row,
  type ShownSetting,
} from "./draft.ts";

interface SceneDeviceRowProps {
  row: Row;
  /** Undefined while the device is not in the scene. */
  choice: Choice | undefined;
  onChange(choice: Choice | undefined): void;
}

function obstacleOf(row: Row): string | undefined {
  const { offer } = row;
  if (offer?.loading) return "No answer yet";
  const code = offer?.problem?.code;
  if (code && LOCKED.includes(code)) return hasPresentValues(row) ? "Partly locked" : "Locked";
  if (!offer || hasPresentValues(row)) return undefined;
  if (code) return code === "device-offline" ? "Offline" : "Cannot be read";
  return "Nothing to save";
}

/** A device in the editor. Once it is ticked, it shows the values that will be saved. */
export function SceneDeviceRow({ row, choice, onChange }: SceneDeviceRowProps) {
  const name = undirected(row.name);
  const obstacle = obstacleOf(row);
  return (
    <div className="row scene-device" role="group" aria-label={name}>
      <label className="checkbox">
        <input
          type="checkbox"
          checked={choice !== undefined}
          disabled={!choice && !row.saved && !hasPresentValues(row)}
          onChange={({ target }) =>
            onChange(target.checked ? { ...NEW_CHOICE, keepsValues: true } : undefined)
          }
        />
        <span className="grow strong">{name}</span>
        {obstacle && <span className="muted small">{obstacle}</span>}
      </label>
      {choice && <Settings row={row} choice={choice} onChange={onChange} />}
    </div>
  );
}

function Settings({ row, choice, onChange }: SceneDeviceRowProps & { choice: Choice }) {
  const settings = settingsOf(row, choice);
  const isKept = keepsValues(row, choice);
  const tick = (key: string, isTicked: boolean) =>
    onChange({ ...choice, ticks: new Map(choice.ticks).set(key, isTicked) });
  return (
    <div className="scene-settings">
      {!isKept && settings.some(({ kind }) => kind === "appliance") && (
        <p className="muted small">An appliance’s settings are saved only if you tick them.</p>
      )}
      {settings.map((setting) => (
        <label key={setting.key} className="checkbox">
          <input
            type="checkbox"
            checked={setting.isTicked}
            onChange={({ target }) => tick(setting.key, target.checked)}
          />
          <span className="grow">{undirected(setting.label)}</span>
          <Value setting={setting} />
        </label>
      ))}
      {row.saved && (
        <p className="muted small scene-source">
          {isKept ? "As saved." : "As it is now."}
          {hasPresentValues(row) && (
            <button
              type="button"
              className="text-button"
              onClick={() => onChange({ ...choice, keepsValues: !isKept })}
            >
              {isKept ? "Use its present values" : "Keep the saved values"}
            </button>
          )}
        </p>
      )}
    </div>
  );
}

function Value({ setting: { kind, key, value, text } }: { setting: ShownSetting }) {
  const isColour = kind === "light" && key === "color";
  return (
    <span className="muted scene-value">
      {isColour && <span className="scene-swatch" style={{ backgroundColor: String(value) }} />}
      {undirected(text)}
    </span>
  );
}

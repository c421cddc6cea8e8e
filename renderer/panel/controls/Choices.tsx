// The controls that pick one of a few values.
import type { Choice } from "../../../core/api/types.ts";
import { undirected } from "../../ui/words.ts";
import { optionsOf } from "../choose-control.ts";
import { valueText } from "../numbers.ts";
import type { ControlProps } from "./control.ts";

export function Toggle({ property, attributes, onChange, isSwitch }: ControlProps & { isSwitch?: boolean }) {
  const { type, value, choices = [] } = property;
  const [off, on] = type === "boolean" ? [false, true] : choices.map((choice) => choice.value);
  return (
    <>
      {type !== "boolean" && <span className="muted">{valueText(property)}</span>}
      <input
        {...attributes}
        type="checkbox"
        role={isSwitch ? "switch" : undefined}
        checked={value === on}
        onChange={({ target }) => onChange((target.checked ? on : off) ?? value)}
      />
    </>
  );
}

export const Switch = (props: ControlProps) => <Toggle {...props} isSwitch />;

/** A number with a unit is worth seeing beside its label: "Hot (200 Degrees)". */
function optionText({ choices, unit }: ControlProps["property"], { value, label }: Choice): string {
  const measure = `${value} ${unit}`.trim();
  if (!label) return measure;
  return choices && unit && !label.includes(String(value)) ? undirected(`${label} (${measure})`) : label;
}

export function Menu({ property, attributes, onChange }: ControlProps) {
  const options = optionsOf(property) ?? [];
  const chosen = options.findIndex(({ value }) => value === property.value);
  return (
    <select
      {...attributes}
      value={chosen}
      onChange={({ target }) => onChange(options[+target.value]?.value ?? property.value)}
    >
      {/* Devices do hold values that they do not list. */}
      {chosen < 0 && (
        <option value={-1} disabled>
          {valueText(property)}
        </option>
      )}
      {options.map((option, index) => (
        <option key={index} value={index}>
          {optionText(property, option)}
        </option>
      ))}
    </select>
  );
}

export function RadioButtons({ property, attributes: { disabled, ...attributes }, onChange }: ControlProps) {
  return (
    <div {...attributes} role="radiogroup" className="segments">
      {optionsOf(property)?.map((option, index) => (
        <label key={index}>
          <input
            type="radio"
            name={attributes.id}
            disabled={disabled}
            checked={option.value === property.value}
            onChange={() => onChange(option.value)}
          />
          {optionText(property, option)}
        </label>
      ))}
    </div>
  );
}

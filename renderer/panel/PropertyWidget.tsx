import { useId, type ComponentType, type ReactNode } from "react";
import type { WidgetOf } from "../../core/api/types.ts";
import { clearFailure, useViewState } from "../stores/panels.ts";
import { Spinner } from "../ui/Button.tsx";
import { FieldProblem } from "../ui/Problem.tsx";
import { widgetTitle } from "../ui/words.ts";
import { chooseControl, type ControlKind } from "./choose-control.ts";
import { painted } from "./colors.ts";
import { Menu, RadioButtons, Switch, Toggle } from "./controls/Choices.tsx";
import { ColorPicker } from "./controls/ColorPicker.tsx";
import type { ControlProps } from "./controls/control.ts";
import { Field, Keypad, Stepper } from "./controls/Fields.tsx";
import { Knob, Slider } from "./controls/Ranges.tsx";
import { Damage } from "./Damage.tsx";
import { bareValueText, unitOf } from "./numbers.ts";
import { useSteady } from "./use-steady.ts";
import { useWrites } from "./use-writes.ts";
import { useView } from "./view.ts";

const CONTROLS: Record<ControlKind, ComponentType<ControlProps>> = {
  switch: Switch,
  checkbox: Toggle,
  menu: Menu,
  radio: RadioButtons,
  slider: Slider,
  knob: Knob,
  stepper: Stepper,
  keypad: Keypad,
  field: Field,
  color: ColorPicker,
  readout: Readout,
};

interface PropertyWidgetProps {
  widget: WidgetOf<"property">;
  isEnabled: boolean;
  /** A sentence under the label. */
  hint?: string;
  /** It stands beside the label. */
  tool?: ReactNode;
  /** Takes the place of the control that suits the property. */
  Control?: ComponentType<ControlProps>;
}

export function PropertyWidget({ widget, isEnabled, hint, tool, Control: Given }: PropertyWidgetProps) {
  const { key: view } = useView();
  const { path } = widget;
  const edit = useViewState(view, ({ edits }) => edits[path]);
  const { choose, enter } = useWrites(widget);
  const error = useSteady(edit?.error);
  const id = useId();
  const kind = chooseControl(widget);
  const Control = Given ?? CONTROLS[kind];
  const isPending = edit !== undefined && !edit.error;
  return (
    <div
      {...painted(`widget property as-${kind}`, widget.color)}
      aria-busy={isPending}
      data-disabled={!isEnabled || undefined}
    >
      <div className="widget-label">
        <label id={`${id}-label`} htmlFor={id} dir="auto">
          {widgetTitle(widget)}
        </label>
        {tool}
        {isPending && <Spinner />}
        {hint && (
          <p className="widget-hint muted small" dir="auto">
            {hint}
          </p>
        )}
      </div>
      <div className="widget-control">
        <Control
          property={{ ...widget, value: edit?.value ?? widget.value }}
          attributes={{
            id,
            disabled: !isEnabled || !widget.writable,
            "aria-labelledby": `${id}-label`,
            "aria-describedby": error && `${id}-problem`,
          }}
          invalidText={edit?.error?.code === "invalid-value" ? edit.text : undefined}
          onChange={choose}
          onEnter={enter}
          onRevert={() => clearFailure(view, path)}
        />
      </div>
      <FieldProblem id={`${id}-problem`} error={error} />
      <Damage text={widget.damage} />
    </div>
  );
}

function Readout({ property, attributes: { id } }: ControlProps) {
  // Not announced at each change: a reading may change every second.
  return (
    <output id={id} className="readout" dir="auto" aria-live="off">
      {bareValueText(property) || "–"} <span className="muted">{unitOf(property)}</span>
    </output>
  );
}

import { Minus, Plus } from "lucide-react";
import type { ControlProps } from "../panel/controls/control.ts";
import { Knob } from "../panel/controls/Ranges.tsx";
import { stepped } from "../panel/numbers.ts";
import { IconButton } from "../ui/Button.tsx";

/** A thermostat's knob, between buttons for one step down and up. */
export function Dial(props: ControlProps) {
  const { property, attributes, onChange } = props;
  const step = (direction: 1 | -1) => {
    const value = stepped(property, direction);
    if (value !== property.value) onChange(value);
  };
  return (
    <div className="dial">
      <IconButton label="Colder" disabled={attributes.disabled} onClick={() => step(-1)}>
        <Minus />
      </IconButton>
      <Knob {...props} />
      <IconButton label="Warmer" disabled={attributes.disabled} onClick={() => step(1)}>
        <Plus />
      </IconButton>
    </div>
  );
}

import type { ControlProps } from "./control.ts";

/** For a colour such as `#ff8800`. One that cannot be changed is still shown in full strength. */
export function ColorPicker({ property, attributes, onChange }: ControlProps) {
  const color = String(property.value);
  if (!property.writable) {
    return (
      <output id={attributes.id} className="readout color-picker" aria-live="off">
        {color}
        <span className="swatch" style={{ background: color }} />
      </output>
    );
  }
  return (
    <div className="color-picker">
      <span className="muted">{color}</span>
      <input
        {...attributes}
        type="color"
        className="swatch"
        value={color || "#000000"}
        onChange={({ target }) => onChange(target.value)}
      />
    </div>
  );
}

// The controls that move a number along its range.
import { useRef, type CSSProperties, type PointerEvent } from "react";
import { bareValueText, fraction, snap, valueText } from "../numbers.ts";
import type { ControlProps } from "./control.ts";

/** The part of a turn that a knob moves through. The rest is a gap at the bottom. */
const SWEEP = 0.75;

function RangeInput({ property, attributes, onChange }: ControlProps) {
  const { range, type, value } = property;
  const finestStep = type === "double" ? "any" : 1;
  return (
    <input
      {...attributes}
      type="range"
      min={String(range?.min)}
      max={String(range?.max)}
      step={Number(range?.step) > 0 ? String(range?.step) : finestStep}
      value={+value}
      aria-valuetext={valueText(property)}
      style={{ "--filled": `${100 * fraction(property)}%` } as CSSProperties}
      onChange={({ target }) => onChange(snap(property, target.valueAsNumber))}
    />
  );
}

export function Slider(props: ControlProps) {
  return (
    <div className="slider">
      <RangeInput {...props} />
      <span className="slider-value">{valueText(props.property)}</span>
    </div>
  );
}

/** A slider that cannot be seen takes the keyboard and speaks for it. */
export function Knob(props: ControlProps) {
  const { property, attributes, onChange } = props;
  const share = fraction(property);
  const gripDegrees = 360 * SWEEP * (share - 0.5);
  const dial = useRef<SVGSVGElement>(null);

  const turnTo = (event: PointerEvent<SVGSVGElement>, isDrag: boolean) => {
    const { range } = property;
    const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
    const turns =
      Math.atan2(event.clientX - left - width / 2, top + height / 2 - event.clientY) / (2 * Math.PI);
    const wanted = Math.min(Math.max(0.5 + turns / SWEEP, 0), 1);
    // Dragging through the gap must not throw it from one end to the other.
    if (!range || (isDrag && Math.abs(wanted - share) > SWEEP)) return;
    const value = snap(property, +range.min + wanted * (+range.max - +range.min));
    if (value !== +property.value) onChange(value);
  };

  const arc = { cx: 50, cy: 50, r: 43, pathLength: 1, transform: `rotate(${270 - 180 * SWEEP} 50 50)` };
  return (
    <div className="knob">
      <RangeInput {...props} />
      <svg
        ref={dial}
        viewBox="0 0 100 100"
        aria-hidden
        onPointerDown={(event) => {
          // A finger may only be scrolling, and that must not turn up an oven.
          if (attributes.disabled || event.pointerType === "touch") return;
          event.preventDefault();
          document.getElementById(attributes.id)?.focus();
          event.currentTarget.setPointerCapture(event.pointerId);
          // A click on the number only takes hold of it.
          if (event.target !== event.currentTarget.lastChild) turnTo(event, false);
        }}
        onPointerMove={(event) =>
          event.currentTarget.hasPointerCapture(event.pointerId) && turnTo(event, true)
        }
      >
        <circle {...arc} className="knob-track" strokeDasharray={`${SWEEP} 1`} />
        <circle {...arc} className="knob-fill" strokeDasharray={`${SWEEP * share} 1`} />
        <circle className="knob-grip" cx={50} cy={7} r={5} transform={`rotate(${gripDegrees} 50 50)`} />
        <circle className="knob-face" cx={50} cy={50} r={30} />
      </svg>
      {!attributes.disabled && (
        <div
          className="knob-handle"
          style={{ "--turned": `${gripDegrees}deg` } as CSSProperties}
          onPointerDown={({ pointerId }) => dial.current?.setPointerCapture(pointerId)}
        />
      )}
      <div className="knob-value" aria-hidden>
        <span>{bareValueText(property)}</span>
        {property.unit}
      </div>
    </div>
  );
}

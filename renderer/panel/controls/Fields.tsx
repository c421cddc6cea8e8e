// The controls that are typed into. What is typed is sent on Enter, or on leaving the field.
import { Check, Delete, Grid3x3, Minus, Plus } from "lucide-react";
import { useState, type ComponentProps, type FocusEvent, type KeyboardEvent } from "react";
import { IconButton } from "../../ui/Button.tsx";
import { isNumeric, plainText, stepped, typedNumber } from "../numbers.ts";
import type { ControlProps } from "./control.ts";

/** While there is a draft, the device's own changes do not reach the field. */
function useDraft({ property, attributes, invalidText, onEnter, onRevert }: ControlProps) {
  const [typed, setTyped] = useState<{ text: string; wasSent: boolean }>();
  // A locked field shows what the device has, whatever was typed into it.
  if (attributes.disabled && typed) setTyped(undefined);
  const kept = invalidText === undefined ? undefined : { text: invalidText, wasSent: true };
  const draft = attributes.disabled ? undefined : (typed ?? kept);
  const hasProblem = attributes["aria-describedby"] !== undefined;

  const type = (text: string) => setTyped({ text, wasSent: false });
  const commit = () => {
    if (!draft || draft.wasSent) return;
    const sent = { ...draft, wasSent: true };
    setTyped(sent);
    void onEnter(draft.text).then(() => setTyped((now) => (now === sent ? undefined : now)));
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Enter") commit();
    if (event.key !== "Escape" || !(draft || hasProblem)) return;
    event.preventDefault();
    event.stopPropagation();
    setTyped(undefined);
    onRevert();
  };
  const input: ComponentProps<"input"> = {
    ...attributes,
    value: draft?.text ?? plainText(property),
    "aria-invalid": draft?.wasSent && hasProblem,
    inputMode: isNumeric(property.type) ? "decimal" : undefined,
    autoComplete: "off",
    spellCheck: false,
    onChange: ({ target }) => type(target.value),
    onKeyDown,
  };
  const onBlur = ({ currentTarget, relatedTarget }: FocusEvent) => {
    if (!currentTarget.contains(relatedTarget)) commit();
  };
  return { draft, input, type, commit, onBlur, discard: () => setTyped(undefined) };
}

const Unit = ({ property: { unit } }: ControlProps) => unit && <span className="muted">{unit}</span>;

export function Field(props: ControlProps) {
  const { draft, input, commit } = useDraft(props);
  const { type, value } = props.property;
  const isPicked = type === "date" || type === "time";
  const hasSeconds = type === "time" && !String(value).endsWith(":00");
  return (
    <div className={`entry ${isNumeric(type) ? "number" : type}`}>
      {/* Leaving the field sends it. The button shows that, and serves those who picked with the mouse. */}
      {draft && !draft.wasSent && (
        <span className="icon-button apply" title="Apply" aria-hidden>
          <Check />
        </span>
      )}
      <input
        {...input}
        type={isPicked ? type : "text"}
        step={hasSeconds ? 1 : undefined}
        dir="auto"
        onBlur={commit}
      />
      <Unit {...props} />
    </div>
  );
}

export function Stepper(props: ControlProps) {
  const { property, attributes, onChange } = props;
  const { draft, input, onBlur, discard } = useDraft(props);
  const step = (direction: 1 | -1) => {
    const typed = draft && typedNumber(property, draft.text);
    const from = typed && typed.problem === undefined ? typed.text : property.value;
    const value = stepped({ ...property, value: from }, direction);
    discard();
    if (draft || String(value) !== String(property.value)) onChange(value);
  };
  const button = (direction: 1 | -1) => ({
    disabled: attributes.disabled,
    "aria-disabled": !draft && String(stepped(property, direction)) === String(property.value),
    onClick: () => step(direction),
  });
  return (
    <div className="entry number">
      <div className="stepper" role="group" aria-labelledby={attributes["aria-labelledby"]} onBlur={onBlur}>
        <IconButton label="Less" {...button(-1)}>
          <Minus />
        </IconButton>
        <input
          {...input}
          role="spinbutton"
          aria-valuenow={+property.value || 0}
          onKeyDown={(event) => {
            if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return input.onKeyDown?.(event);
            event.preventDefault();
            step(event.key === "ArrowUp" ? 1 : -1);
          }}
        />
        <IconButton label="More" {...button(1)}>
          <Plus />
        </IconButton>
      </div>
      <Unit {...props} />
    </div>
  );
}

export function Keypad(props: ControlProps) {
  const { property, attributes } = props;
  const { draft, input, type, commit, onBlur } = useDraft(props);
  const [isOpen, setOpen] = useState(false);
  const typed = draft && !draft.wasSent ? draft.text : "";
  const signs = [
    ...(property.type.startsWith("u") ? [] : ["-"]),
    ...(property.type === "double" ? ["."] : []),
  ];
  return (
    <div className="keypad" onBlur={onBlur}>
      <div className="entry number">
        <div className="with-button">
          <input {...input} />
          <IconButton
            label="Keypad"
            aria-expanded={isOpen}
            disabled={attributes.disabled}
            onClick={() => setOpen(!isOpen)}
          >
            <Grid3x3 />
          </IconButton>
        </div>
        <Unit {...props} />
      </div>
      {isOpen && !attributes.disabled && (
        <div className="keys" role="group" aria-label="Keys">
          {[..."123456789", ...signs, "0"].map((key) => (
            <button key={key} type="button" className="button" onClick={() => type(typed + key)}>
              {key}
            </button>
          ))}
          <button
            type="button"
            className="button"
            aria-label="Erase"
            onClick={() => type(String(input.value).slice(0, -1))}
          >
            <Delete />
          </button>
          <button type="button" className="button primary" aria-label="Apply" onClick={commit}>
            <Check />
          </button>
        </div>
      )}
    </div>
  );
}

import { Plus, X } from "lucide-react";
import { useId, useRef, useState, type ReactNode } from "react";
import type { Argument, FormValue, FormVariant, WireType } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { outcomeOf } from "../api/outcome.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { undirected } from "../ui/words.ts";
import { blankValue, isBytes, itemType, typeName } from "./form-values.ts";

const COMMON_TYPES = {
  ...{ s: "text", b: "on or off", i: "int32", u: "uint32", q: "uint16", y: "byte", d: "number" },
  ...{ ay: "bytes", as: "list of text", "a{sv}": "dictionary" },
};

interface EditorProps<T = WireType> {
  label: string;
  hint?: string;
  type: T;
  /** For an integer's values, or for those of a list's items. */
  names?: Argument["enum"];
  value: FormValue;
  onChange(value: FormValue): void;
}

/** The fields for a value of any type. */
export function ValueEditor(props: EditorProps) {
  const { type } = props;
  if (type.kind === "v") return <VariantEditor {...props} />;
  if (type.kind === "struct") {
    return (
      <Group {...props}>
        <Fields {...props} type={type} labelOf={(index) => `Field ${index + 1}`} />
      </Group>
    );
  }
  const isList = type.kind === "dict" || (type.kind === "array" && !isBytes(type));
  return isList ? <ListEditor {...props} type={type} /> : <BasicEditor {...props} />;
}

function BasicEditor({ label, hint, type, names, value, onChange }: EditorProps) {
  const id = useId();
  const shared = { id, "aria-describedby": `${id}-hint` };
  return (
    <div className="value-field">
      <div>
        <label htmlFor={id}>{label}</label> <Hint id={`${id}-hint`} type={type} hint={hint} />
      </div>
      {typeof value === "boolean" && (
        <input
          {...shared}
          type="checkbox"
          role="switch"
          checked={value}
          onChange={({ target }) => onChange(target.checked)}
        />
      )}
      {typeof value === "string" &&
        (names && !isBytes(type) ? (
          <NamedInput {...shared} label={label} names={names} text={value} onChange={onChange} />
        ) : (
          <TextInput {...shared} text={value} onChange={onChange} />
        ))}
    </div>
  );
}

interface InputProps {
  id?: string;
  text: string;
  onChange(text: string): void;
}

/** A menu of an enum's names. Any other number can be typed, as a maker may want to see it refused. */
function NamedInput({
  label,
  names,
  text,
  onChange,
  ...shared
}: InputProps & { label: string; names: Record<string, number> }) {
  const [isTyping, setTyping] = useState(() => !Object.values(names).map(String).includes(text));
  const choose = (chosen: string): void => {
    setTyping(chosen === "");
    if (chosen !== "") onChange(chosen);
  };
  return (
    <>
      <select {...shared} value={isTyping ? "" : text} onChange={({ target }) => choose(target.value)}>
        {Object.entries(names).map(([name, value]) => (
          <option key={name} value={value}>
            {undirected(name)} ({value})
          </option>
        ))}
        <option value="">Another number…</option>
      </select>
      {isTyping && <TextInput aria-label={`${label} as a number`} text={text} onChange={onChange} />}
    </>
  );
}

function TextInput({ text, onChange, ...shared }: InputProps) {
  // An input would drop the line breaks.
  if (text.includes("\n")) {
    return <textarea {...shared} value={text} onChange={({ target }) => onChange(target.value)} />;
  }
  return (
    <input
      {...shared}
      type="text"
      autoComplete="off"
      spellCheck={false}
      value={text}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

function Hint({ id, type, hint }: { id?: string; type: WireType; hint?: string }) {
  return (
    <span id={id} className="muted small">
      {[typeName(type), hint].filter(Boolean).join(" · ")}
    </span>
  );
}

function Group({ label, hint, type, children }: EditorProps & { children: ReactNode }) {
  return (
    <fieldset className="value-group" aria-label={label}>
      <legend>
        <span className="strong">{label}</span> <Hint type={type} hint={hint} />
      </legend>
      {children}
    </fieldset>
  );
}

const replaced = (items: readonly FormValue[], index: number, item: FormValue): FormValue[] =>
  items.map((each, at) => (at === index ? item : each));

function Fields({
  type,
  value,
  onChange,
  labelOf,
}: EditorProps<{ fields: readonly WireType[] }> & { labelOf(index: number): string }) {
  const items = value as readonly FormValue[];
  return type.fields.map((field, index) => (
    <ValueEditor
      key={index}
      label={labelOf(index)}
      type={field}
      value={items[index] ?? blankValue(field)}
      onChange={(item) => onChange(replaced(items, index, item))}
    />
  ));
}

function ListEditor(props: EditorProps<Extract<WireType, { kind: "array" | "dict" }>>) {
  const { label, type, value, onChange } = props;
  const items = value as readonly FormValue[];
  const noun = type.kind === "dict" ? "entry" : "item";
  const addButton = useRef<HTMLButtonElement>(null);
  // The rows below a removed one move up, and must not inherit a half-typed signature.
  const [removals, setRemovals] = useState(0);
  const remove = (index: number): void => {
    setRemovals(removals + 1);
    onChange(items.filter((_, at) => at !== index));
    addButton.current?.focus();
  };
  return (
    <Group {...props}>
      {items.map((item, index) => {
        const number = index + 1;
        const row = {
          label: `Item ${number}`,
          value: item,
          onChange: (next: FormValue) => onChange(replaced(items, index, next)),
        };
        return (
          <div key={`${removals} ${index}`} className="value-item">
            {type.kind === "dict" ? (
              <Fields
                {...row}
                type={{ fields: [type.key, type.value] }}
                labelOf={(at) => `${at === 0 ? "Key" : "Value"} ${number}`}
              />
            ) : (
              <ValueEditor {...row} type={type.element} names={props.names} />
            )}
            <IconButton label={`Remove ${noun} ${number}`} onClick={() => remove(index)}>
              <X />
            </IconButton>
          </div>
        );
      })}
      <Button
        ref={addButton}
        icon={<Plus />}
        aria-label={`Add ${noun} to ${label}`}
        onClick={() => onChange([...items, blankValue(itemType(type))])}
      >
        Add {noun}
      </Button>
    </Group>
  );
}

function VariantEditor(props: EditorProps) {
  const held = props.value as FormVariant;
  const id = useId();
  const [typed, setTyped] = useState(held.signature);
  const retype = async (input: HTMLInputElement): Promise<void> => {
    const signature = input.value;
    setTyped(signature);
    input.setCustomValidity("Give the signature of one type, such as u or a{sv}.");
    const parsed = await outcomeOf(api.inspector.parseType({ signature }));
    if (!parsed.ok || input.value !== signature) return;
    input.setCustomValidity("");
    props.onChange({ signature, type: parsed.value, value: blankValue(parsed.value) });
  };
  return (
    <Group {...props}>
      <div className="value-field">
        <label htmlFor={id}>Signature</label>
        <input
          id={id}
          type="text"
          className="monospace"
          list={`${id}-types`}
          autoComplete="off"
          spellCheck={false}
          value={typed}
          onChange={({ target }) => void retype(target)}
        />
        <datalist id={`${id}-types`}>
          {Object.entries(COMMON_TYPES).map(([signature, name]) => (
            <option key={signature} value={signature} label={name} />
          ))}
        </datalist>
      </div>
      <ValueEditor
        key={held.signature}
        label="Content"
        type={held.type}
        value={held.value}
        onChange={(value) => props.onChange({ ...held, value })}
      />
    </Group>
  );
}

import type { ChangeEvent } from "react";
import type { Field } from "../../core/api/types.ts";
import type { Draft } from "../stores/drafts.ts";
import { LanguageOptions } from "../ui/LanguageSelect.tsx";
import { editorKind, isSecret, rangeOf } from "./editing.ts";
import { NumberInput } from "./NumberInput.tsx";

interface FieldEditorProps {
  id: string;
  field: Field;
  draft: Draft;
  languages: readonly string[];
  /** The element that says what is wrong with the draft. */
  problemId: string | undefined;
  onChange(draft: Draft): void;
}

export function FieldEditor({ id, field, draft, languages, problemId, onChange }: FieldEditorProps) {
  const text = String(draft);
  const common = {
    id,
    value: text,
    spellCheck: false,
    "aria-invalid": problemId !== undefined,
    "aria-describedby": problemId,
    onChange: (event: ChangeEvent<{ value: string }>) => onChange(event.target.value),
  };
  switch (editorKind(field)) {
    case "switch":
      return (
        <input
          id={id}
          type="checkbox"
          role="switch"
          checked={draft === true}
          onChange={(event) => onChange(event.target.checked)}
        />
      );
    case "language":
      return (
        <select {...common}>
          <LanguageOptions languages={[...languages, text]} />
        </select>
      );
    case "integer":
      return <NumberInput {...common} rules={{ isWhole: true, ...rangeOf(field) }} onStep={onChange} />;
    case "decimal":
      return <NumberInput {...common} rules={{}} onStep={onChange} />;
    case "hex":
      return <input {...common} className="monospace" />;
    case "lines":
      return (
        <textarea
          {...common}
          rows={Math.min(text.split("\n").length + 1, 8)}
          placeholder="One on each line"
        />
      );
    case "json":
      return <textarea {...common} rows={3} className="monospace" />;
    case "text":
      return <input {...common} autoComplete="off" type={isSecret(field) ? "password" : "text"} />;
  }
}

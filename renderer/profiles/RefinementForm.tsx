import { Plus, X } from "lucide-react";
import { useId, useState } from "react";
import type { CustomizedEntity } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Checkbox } from "../device/Checkbox.tsx";
import { Button, IconButton } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { undirected } from "../ui/words.ts";
import {
  draftOf,
  NUMBER_FIELDS,
  NUMBER_NAMES,
  refinementOf,
  type LabelRow,
  type TextField,
} from "./draft.ts";

const USUAL: Partial<Record<TextField, string>> = { scale: "1", offset: "0" };

interface RefinementFormProps {
  id: string;
  entity: CustomizedEntity;
  onClose(): void;
}

/** An empty field leaves what the device says, which is its placeholder. */
export function RefinementForm({ id, entity, onClose }: RefinementFormProps) {
  const { raw, member, refinement } = entity;
  const [draft, setDraft] = useState(() => draftOf(entity));
  const action = useAction();
  const hasUnit = member && (raw.type === "number" || raw.type === "choice" || raw.type === "text");
  const isNumber = member && raw.type === "number";

  const field = (name: TextField, title: string, placeholder = "") => (
    <label key={name} className="field">
      {title}
      <input
        autoFocus={name === "label"}
        value={draft.texts[name] ?? ""}
        placeholder={undirected(placeholder)}
        onChange={({ target }) => setDraft({ ...draft, texts: { ...draft.texts, [name]: target.value } })}
      />
    </label>
  );
  const save = async () =>
    api.profiles.refine({ id, key: raw.key, refinement: refinementOf(draft, refinement) });

  return (
    <form
      className="stack profile-form"
      aria-label={undirected(raw.key)}
      onChange={action.clearError}
      onSubmit={(event) => {
        event.preventDefault();
        action.run(save, onClose);
      }}
    >
      <div className="profile-fields">
        {field("label", "Name", raw.label)}
        {field("group", "Group", raw.group)}
        {hasUnit && field("unit", "Unit", raw.unit)}
      </div>
      {isNumber && (
        <Mode usesLabels={draft.usesLabels} onChange={(usesLabels) => setDraft({ ...draft, usesLabels })} />
      )}
      {isNumber && !draft.usesLabels && (
        <div className="profile-fields numbers">
          {NUMBER_NAMES.map((name) => field(name, NUMBER_FIELDS[name], USUAL[name]))}
        </div>
      )}
      {draft.usesLabels && (
        <Labels
          rows={draft.labels}
          present={raw.value}
          onChange={(labels) => setDraft({ ...draft, labels })}
        />
      )}
      {member && raw.writable && raw.type !== "button" && (
        <Checkbox
          label="Read-only"
          isChecked={draft.readOnly}
          onChange={(readOnly) => setDraft({ ...draft, readOnly })}
        />
      )}
      <Problem error={action.error} />
      <div className="buttons">
        <Button onClick={onClose}>Cancel</Button>
        <Button type="submit" tone="primary" isBusy={action.isBusy}>
          Save
        </Button>
      </div>
    </form>
  );
}

function Mode({ usesLabels, onChange }: { usesLabels: boolean; onChange(usesLabels: boolean): void }) {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label="Shown as">
      {[false, true].map((each) => (
        <label key={String(each)}>
          <input type="radio" name={name} checked={each === usesLabels} onChange={() => onChange(each)} />
          {each ? "Labels" : "Number"}
        </label>
      ))}
    </div>
  );
}

interface LabelsProps {
  rows: readonly LabelRow[];
  /** The device's value, which is the likeliest to get the next label. */
  present: unknown;
  onChange(rows: readonly LabelRow[]): void;
}

function Labels({ rows, present, onChange }: LabelsProps) {
  const isNew = Number.isInteger(present) && !rows.some(({ number }) => number === String(present));
  const next = isNew ? String(present) : "";
  const change = (index: number, part: Partial<LabelRow>) =>
    onChange(rows.map((row, at) => (at === index ? { ...row, ...part } : row)));
  return (
    <div className="profile-labels">
      {rows.map(({ number, label }, index) => (
        <div key={index} className="profile-label">
          <input
            aria-label={`Number ${index + 1}`}
            placeholder="Number"
            autoFocus={number === ""}
            value={number}
            onChange={({ target }) => change(index, { number: target.value })}
          />
          <input
            aria-label={`Label ${index + 1}`}
            placeholder="What it means"
            autoFocus={number !== "" && label === ""}
            value={label}
            onChange={({ target }) => change(index, { label: target.value })}
          />
          <IconButton
            label={`Remove label ${index + 1}`}
            onClick={() => onChange(rows.filter((_, at) => at !== index))}
          >
            <X />
          </IconButton>
        </div>
      ))}
      <Button icon={<Plus />} onClick={() => onChange([...rows, { number: next, label: "" }])}>
        {isNew ? `Add a label for ${next}` : "Add a label"}
      </Button>
    </div>
  );
}

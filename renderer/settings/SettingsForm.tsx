import { RotateCcw } from "lucide-react";
import { useId, type FormEvent } from "react";
import type { Field, FieldSet, Outcome } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { useAction, type Query } from "../bridge/hooks.ts";
import { useDrafts } from "../stores/drafts.ts";
import { showNotice } from "../stores/notices.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { counted, fieldLabel } from "../ui/words.ts";
import { fromDraft, toDraft } from "./editing.ts";
import { FieldEditor } from "./FieldEditor.tsx";

interface SettingsFormProps {
  id: string;
  settings: FieldSet;
  query: Query<FieldSet>;
}

const STANDARD_KEYS = ["DeviceName", "DefaultLanguage"];

function standardFirst(fields: readonly Field[]): Field[] {
  const standard = STANDARD_KEYS.flatMap((wanted) => fields.filter(({ key }) => key === wanted));
  return [...new Set([...standard, ...fields])];
}

export function SettingsForm({ id, settings: { language, languages, fields }, query }: SettingsFormProps) {
  const formId = useId();
  const { drafts, setDraft, dropDrafts } = useDrafts(id, language);
  const action = useAction();
  const rows = standardFirst(fields).map((field, index) => {
    const draft = drafts.get(field.key) ?? toDraft(field);
    return {
      field,
      draft,
      inputId: `${formId}-${index}`,
      edit: draft === toDraft(field) ? undefined : fromDraft(field, draft),
    };
  });
  const editCount = rows.filter(({ edit }) => edit).length;

  function send(request: () => Promise<Outcome<FieldSet>>, keys: string[], doneText: string) {
    const sendAndReadBack = async () => {
      const outcome = await request();
      // A device may apply part of what it refuses, or want its passcode again.
      if (!outcome.ok) query.reload();
      return outcome;
    };
    action.run(sendAndReadBack, (settings) => {
      query.replace(settings);
      dropDrafts(new Map([...drafts].filter(([key]) => keys.includes(key))));
      showNotice("success", doneText);
    });
  }

  function save(event: FormEvent) {
    event.preventDefault();
    const invalid = rows.find(({ edit }) => edit?.problem);
    if (invalid) return document.getElementById(invalid.inputId)?.focus();
    const changes = rows.flatMap(({ field: { key }, edit }) =>
      edit && edit.problem === undefined ? [{ key, value: edit.value }] : [],
    );
    if (changes.length > 0) {
      send(
        () => bridge.request("updateConfig", { id, language, changes }),
        [...drafts.keys()],
        "Settings saved.",
      );
    }
  }

  function reset({ key }: Field) {
    send(
      () => bridge.request("resetConfig", { id, language, keys: [key] }),
      [key],
      `${fieldLabel(key)} has its factory value again.`,
    );
  }

  function discard() {
    dropDrafts(drafts);
    action.clearError();
  }

  if (fields.length === 0) return <p className="row muted">This device has no settings to change.</p>;
  return (
    <form noValidate onSubmit={save}>
      {rows.map(({ field, draft, inputId, edit }) => (
        <div key={field.key} className="row setting">
          <label htmlFor={inputId} title={field.key} className={edit ? "edited" : undefined}>
            {fieldLabel(field.key)}
          </label>
          <div>
            <FieldEditor
              id={inputId}
              field={field}
              draft={draft}
              languages={languages}
              problemId={edit?.problem && `${inputId}-problem`}
              onChange={(next) => setDraft(field.key, next)}
            />
            {edit?.problem && (
              <p id={`${inputId}-problem`} className="field-problem">
                {edit.problem}
              </p>
            )}
          </div>
          <IconButton
            label={`Reset ${fieldLabel(field.key)} to its factory value`}
            onClick={() => reset(field)}
          >
            <RotateCcw />
          </IconButton>
        </div>
      ))}
      <div className="row card-footer sticky stack">
        <Problem error={action.error} />
        <div className="buttons">
          <span className="muted grow">
            {editCount > 0 ? counted(editCount, "unsaved change") : "No changes"}
          </span>
          {editCount > 0 && <Button onClick={discard}>Discard</Button>}
          <Button type="submit" tone="primary" aria-disabled={editCount === 0} isBusy={action.isBusy}>
            Save
          </Button>
        </div>
      </div>
    </form>
  );
}

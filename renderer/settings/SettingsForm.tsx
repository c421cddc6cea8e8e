import { RotateCcw } from "lucide-react";
import { useEffect, useId, useState, type FormEvent } from "react";
import type { DeviceSummary, Field, ListedName, SaveResult, SettingsSet } from "../../core/api/types.ts";
import { hasCode } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import type { Query } from "../api/use-query.ts";
import { useDrafts, useEditedLanguages, type Draft } from "../stores/drafts.ts";
import { addNotice, showNotice } from "../stores/notices.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { FieldProblem, Problem } from "../ui/Problem.tsx";
import { counted, fieldLabel, languageName } from "../ui/words.ts";
import { fromDraft, isSecret, toDraft, valueInWords } from "./editing.ts";
import { FieldEditor } from "./FieldEditor.tsx";
import { offerListedName, withdrawNameOffer } from "./listed-name.ts";

interface SettingsFormProps {
  device: DeviceSummary;
  settings: SettingsSet;
  query: Query<SettingsSet>;
}

const STANDARD_KEYS = ["DeviceName", "DefaultLanguage"];

function standardFirst(fields: readonly Field[]): Field[] {
  const standard = STANDARD_KEYS.flatMap((wanted) => fields.filter(({ key }) => key === wanted));
  return [...new Set([...standard, ...fields])];
}

type Saved = SaveResult & { readonly listedName?: ListedName };

/** What the device said against a draft. It lasts until the draft changes. */
type Refusals = ReadonlyMap<string, { draft: Draft | undefined; message: string }>;

export function SettingsForm({ device: { id, name }, settings, query }: SettingsFormProps) {
  const { language, languages, fields, maxNameBytes } = settings;
  const formId = useId();
  const { drafts, setDraft, dropDrafts } = useDrafts(id, language);
  const otherLanguages = useEditedLanguages(id).filter((each) => each !== language);
  const [refusals, setRefusals] = useState<Refusals>(new Map());
  const topic = `settings ${id}`;
  const action = useAction(topic);
  const rows = standardFirst(fields).map((field, index) => {
    const draft = drafts.get(field.key) ?? toDraft(field);
    const edit = draft === toDraft(field) ? undefined : fromDraft(field, draft, maxNameBytes);
    const refusal = refusals.get(field.key);
    const refused = refusal && refusal.draft === drafts.get(field.key) ? refusal.message : undefined;
    return { field, draft, inputId: `${formId}-${index}`, edit, refused, problem: edit?.problem ?? refused };
  });
  const editCount = rows.filter(({ edit }) => edit).length;

  // A draft that says what the device says is no edit, and must not hide the next change from there.
  useEffect(() => {
    const idle = [...drafts].filter(([key]) => !rows.some(({ field, edit }) => edit && field.key === key));
    if (idle.length > 0) dropDrafts(new Map(idle));
  });

  function focusOn(key: string | undefined) {
    document.getElementById(rows.find(({ field }) => field.key === key)?.inputId ?? "")?.focus();
  }

  function send(request: () => Promise<Saved>, keys: string[], doneText: string) {
    const sendAndReadBack = () =>
      request().catch((error: unknown) => {
        // The device may have applied some of it, or want its passcode again.
        query.reload();
        throw error;
      });
    setRefusals(new Map());
    if (keys.some((key) => STANDARD_KEYS.includes(key))) withdrawNameOffer(id);
    action.run(sendAndReadBack, ({ settings: held, problems, listedName }) => {
      const refused = new Map(problems.map(({ key, message }) => [key, { draft: drafts.get(key), message }]));
      // The tab may show another language by now.
      if (action.isShown()) query.replace(held);
      setRefusals(refused);
      dropDrafts(new Map([...drafts].filter(([key]) => keys.includes(key) && !refused.has(key))));
      if (listedName) offerListedName(id, held, listedName);
      if (refused.size === 0) {
        showNotice("success", doneText);
        return;
      }
      const tally = `${keys.length - refused.size} of ${counted(keys.length, "change")} saved`;
      if (!action.isShown()) {
        const reasons = problems.map(({ key, message }) => `${fieldLabel(key)}: ${message}`);
        addNotice({ tone: "error", topic, message: `${tally} on ${name}. ${reasons.join(" ")}` });
        return;
      }
      if (refused.size < keys.length) showNotice("success", `${tally}.`);
      focusOn(problems[0]?.key);
    });
  }

  function save(event: FormEvent) {
    event.preventDefault();
    const invalid = rows.find(({ edit }) => edit?.problem);
    if (invalid) {
      focusOn(invalid.field.key);
      return;
    }
    const changes = rows.flatMap(({ field: { key }, edit }) =>
      edit && edit.problem === undefined ? [{ key, value: edit.value }] : [],
    );
    const keys = changes.map(({ key }) => key);
    if (keys.length > 0) {
      send(() => api.config.save({ id, language, changes }), keys, "Settings saved.");
    }
  }

  function reset({ key }: Field) {
    const request = async (): Promise<Saved> => {
      try {
        return { settings: await api.config.reset({ id, language, keys: [key] }), problems: [] };
      } catch (error) {
        if (!hasCode(error, "remote-error")) throw error;
        return { settings, problems: [{ key, message: error.message }] };
      }
    };
    send(request, [key], `${fieldLabel(key)} has its factory value again.`);
  }

  function discard() {
    dropDrafts(drafts);
    action.clearError();
  }

  if (fields.length === 0) return <p className="row muted">This device has no settings to change.</p>;
  return (
    <form noValidate onSubmit={save}>
      {rows.map(({ field, draft, inputId, edit, refused, problem }) => (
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
              problemId={problem && `${inputId}-problem`}
              onChange={(next) => setDraft(field.key, next)}
            />
            {problem && <FieldProblem id={`${inputId}-problem`} error={{ message: problem }} />}
            {edit && refused && !isSecret(field) && (
              <p className="muted small field-note">It now holds {valueInWords(field.value)}.</p>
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
            {otherLanguages.length > 0 && ` here. Unsaved in ${otherLanguages.map(languageName).join(", ")}.`}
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

import { ChevronDown, Eye, EyeOff, Trash2 } from "lucide-react";
import { useRef, useState } from "react";
import type { CustomizedEntity, Entity } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { readingInWords } from "../entities/readings.ts";
import { IconButton } from "../ui/Button.tsx";
import { FieldProblem } from "../ui/Problem.tsx";
import { counted, undirected } from "../ui/words.ts";
import { RefinementForm } from "./RefinementForm.tsx";

export function EntityRow({ id, entity }: { id: string; entity: CustomizedEntity }) {
  const { raw, shown, refinement, ownButton } = entity;
  const [isOpen, setOpen] = useState(false);
  const opener = useRef<HTMLButtonElement>(null);
  const action = useAction();
  const close = () => {
    setOpen(false);
    opener.current?.focus();
  };
  const label = undirected(refinement.label ?? raw.label);
  const note = undirected(ownButton?.call ?? raw.key);
  const setHidden = (hidden: boolean) =>
    action.run(() => api.profiles.refine({ id, key: raw.key, refinement: { ...refinement, hidden } }));
  return (
    <li className={shown ? "row profile-entity" : "row profile-entity muted"}>
      <div className="profile-entity-line">
        {ownButton && shown ? (
          <IconButton
            label={`Remove ${label}`}
            onClick={() => action.run(() => api.profiles.removeButton({ id, key: ownButton.key }))}
          >
            <Trash2 />
          </IconButton>
        ) : (
          <IconButton label={`${shown ? "Hide" : "Show"} ${label}`} onClick={() => setHidden(Boolean(shown))}>
            {shown ? <Eye /> : <EyeOff />}
          </IconButton>
        )}
        <button ref={opener} type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <span className="grow">
            <span className="strong">{label}</span>
            {note !== label && <span className="muted profile-note">{note}</span>}
          </span>
          <Values entity={entity} />
          <ChevronDown />
        </button>
      </div>
      <FieldProblem error={action.error ?? (ownButton && raw.problem)} />
      {isOpen && <RefinementForm id={id} entity={entity} onClose={close} />}
    </li>
  );
}

/** Becoming known is no change. */
function useHasChanged(text: string | undefined): boolean {
  const [first, setFirst] = useState(text);
  const [hasChanged, setChanged] = useState(false);
  if (text === undefined || text === first || hasChanged) return hasChanged;
  if (first === undefined) setFirst(text);
  else setChanged(true);
  return hasChanged;
}

function Values({ entity: { raw, shown, member } }: { entity: CustomizedEntity }) {
  const own = valueText(raw.type === "choice" && member ? { ...raw, options: [] } : raw);
  const hasChanged = useHasChanged(raw.value === null && raw.type !== "event" ? undefined : own);
  if (!shown) return <span className="profile-values">Hidden</span>;
  const refined = valueText(shown);
  return (
    // A new key starts the flash again.
    <span key={own} className={hasChanged ? "profile-values has-changed" : "profile-values"}>
      <span className="one-line">{refined}</span>
      {refined !== own && <span className="muted profile-note one-line">raw {own}</span>}
    </span>
  );
}

function valueText(entity: Entity): string {
  if (entity.type === "button") return "Button";
  if (entity.type === "event") return entity.value ? counted(entity.value.count, "time") : "Not yet";
  const { value } = entity;
  if (value === null) return "–";
  if (entity.type === "switch") return readingInWords(entity);
  const option = entity.type === "choice" ? entity.options.find((each) => each.value === value) : undefined;
  return undirected(option?.label ?? `${value} ${("unit" in entity && entity.unit) || ""}`.trim());
}

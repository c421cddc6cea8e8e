import { Pencil, Plus, Trash2 } from "lucide-react";
import { useId, useState, type ReactNode } from "react";
import type { ListEdit, ListRecord, WidgetOf } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { ignoreFailure } from "../api/outcome.ts";
import { clearFailures, widgetAddress } from "../stores/panels.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { widgetTitle } from "../ui/words.ts";
import { painted } from "./colors.ts";
import { Damage } from "./Damage.tsx";
import { RecordDialog } from "./RecordDialog.tsx";
import { useWidgetAction } from "./use-panel-action.ts";
import { useView } from "./view.ts";

interface ListWidgetProps {
  widget: WidgetOf<"list">;
  isEnabled: boolean;
  /** Draws the device's form for one record. */
  form(isEditable: boolean): ReactNode;
}

export function ListWidget({ widget, isEnabled, form }: ListWidgetProps) {
  const { key: view } = useView();
  const { path, records } = widget;
  const titleId = useId();
  const action = useWidgetAction(path);
  const [open, setOpen] = useState<{ edit: ListEdit; record?: ListRecord }>();
  const title = widgetTitle(widget);

  const begin = (edit: ListEdit, record?: ListRecord) => {
    clearFailures(view, path);
    action.run(
      () => api.panels.openForm({ ...widgetAddress(view, path), edit, record: record?.id }),
      () => setOpen({ edit, record }),
    );
  };
  const end = () => {
    setOpen(undefined);
    ignoreFailure(api.panels.closeForm({ ...widgetAddress(view, path), how: "cancel" }));
  };

  return (
    <div
      {...painted("list", widget.color)}
      role="group"
      aria-labelledby={titleId}
      data-disabled={!isEnabled || undefined}
    >
      <div className="widget list-heading">
        <span id={titleId} className="strong grow" dir="auto">
          {title}
        </span>
        <Button icon={<Plus />} disabled={!isEnabled} isBusy={action.isBusy} onClick={() => begin("add")}>
          Add
        </Button>
        <Problem error={action.error} />
      </div>
      {records.length === 0 && <p className="record muted">Nothing here yet.</p>}
      {records.map((record) => (
        <div key={record.id} className="record">
          <button
            type="button"
            className="record-label"
            dir="auto"
            disabled={!isEnabled}
            onClick={() => begin("view", record)}
          >
            {record.label || `Record ${record.id}`}
          </button>
          <IconButton
            label={`Edit ${record.label}`}
            disabled={!isEnabled}
            onClick={() => begin("update", record)}
          >
            <Pencil />
          </IconButton>
          <IconButton
            label={`Delete ${record.label}`}
            disabled={!isEnabled}
            onClick={() => begin("delete", record)}
          >
            <Trash2 />
          </IconButton>
        </div>
      ))}
      <Damage text={widget.damage} />
      {open && (
        <RecordDialog path={path} edit={open.edit} title={open.record?.label || title} onClose={end}>
          {form(open.edit === "add" || open.edit === "update")}
        </RecordDialog>
      )}
    </div>
  );
}

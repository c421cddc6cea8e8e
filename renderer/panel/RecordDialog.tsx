import type { ReactNode } from "react";
import type { ListEdit } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { failedFieldAfterWrites, widgetAddress } from "../stores/panels.ts";
import { Button } from "../ui/Button.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { useWidgetAction } from "./use-panel-action.ts";
import { useView } from "./view.ts";

const CONFIRM_LABELS = { add: "Add", update: "Save", delete: "Delete" };

interface RecordDialogProps {
  /** The list's. */
  path: string;
  edit: ListEdit;
  title: string;
  children: ReactNode;
  onClose(): void;
}

/** A list's form for one record. Its failure goes when a field is corrected. */
export function RecordDialog({ path, edit, title, children, onClose }: RecordDialogProps) {
  const { key: view } = useView();
  const action = useWidgetAction(path);
  const confirm = async () => {
    const failed = await failedFieldAfterWrites(view, path);
    if (failed) throw new JoyneryError("invalid-value", "Correct the marked field first.");
    await api.panels.closeForm({ ...widgetAddress(view, path), how: "confirm" });
  };
  return (
    <Modal title={edit === "delete" ? `Delete “${title}”?` : title} onClose={onClose}>
      {(close) => (
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            action.run(confirm, close);
          }}
        >
          <div className="record-form">{children}</div>
          <Problem error={action.error} />
          <div className="buttons">
            <Button onClick={close}>{edit === "view" || action.isBusy ? "Close" : "Cancel"}</Button>
            {edit !== "view" && (
              <Button type="submit" tone={edit === "delete" ? "danger" : "primary"} isBusy={action.isBusy}>
                {CONFIRM_LABELS[edit]}
              </Button>
            )}
          </div>
        </form>
      )}
    </Modal>
  );
}

import type { ReactNode } from "react";
import { useAction } from "../api/use-action.ts";
import { Button } from "./Button.tsx";
import { Modal } from "./Modal.tsx";
import { Problem } from "./Problem.tsx";
import { useSecretRetry } from "./use-secret-retry.ts";

interface DialogProps {
  title: string;
  confirmLabel: string;
  isDangerous?: boolean;
  children: ReactNode;
  /** The dialog closes if this succeeds, and otherwise shows why it did not. */
  onConfirm(): Promise<unknown>;
  onDone?(): void;
  onClose(): void;
}

/** Asks before doing something. */
export function Dialog({
  title,
  confirmLabel,
  isDangerous,
  children,
  onConfirm,
  onDone,
  onClose,
}: DialogProps) {
  const action = useAction(title);
  const form = useSecretRetry(action.error);
  return (
    <Modal title={title} onClose={onClose}>
      {(close) => (
        <form
          ref={form}
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            action.run(onConfirm, () => {
              close();
              onDone?.();
            });
          }}
        >
          {children}
          <Problem error={action.error} />
          <div className="buttons">
            {/* What has been sent cannot be called back. */}
            <Button onClick={close}>{action.isBusy ? "Close" : "Cancel"}</Button>
            <Button type="submit" tone={isDangerous ? "danger" : "primary"} isBusy={action.isBusy}>
              {confirmLabel}
            </Button>
          </div>
        </form>
      )}
    </Modal>
  );
}

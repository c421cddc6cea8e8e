import { useId, useLayoutEffect, useRef, type ReactNode } from "react";
import type { Outcome } from "../../core/app/contract.ts";
import { useAction } from "../bridge/hooks.ts";
import { Button } from "./Button.tsx";
import { Problem } from "./Problem.tsx";

interface DialogProps {
  title: string;
  confirmLabel: string;
  isDangerous?: boolean;
  children: ReactNode;
  /** The dialog closes if this succeeds, and otherwise shows why it did not. */
  onConfirm(): Promise<Outcome<unknown>>;
  onDone(): void;
  onClose(): void;
}

/** Asks before doing something. The browser's own modal keeps the focus inside, and gives it back after. */
export function Dialog({
  title,
  confirmLabel,
  isDangerous,
  children,
  onConfirm,
  onDone,
  onClose,
}: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const action = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = () => dialog.current?.close();
  return (
    <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          action.run(onConfirm, () => {
            close();
            onDone();
          });
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <Problem error={action.error} />
        <div className="buttons">
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" tone={isDangerous ? "danger" : "primary"} isBusy={action.isBusy}>
            {confirmLabel}
          </Button>
        </div>
      </form>
    </dialog>
  );
}

import { X } from "lucide-react";
import { useId, useLayoutEffect, useState, type ComponentProps, type ReactNode } from "react";
import { createPortal } from "react-dom";
import { useBackToClose } from "../navigation/history.ts";
import { IconButton } from "./Button.tsx";
import { undirected } from "./words.ts";

interface ModalProps extends Pick<ComponentProps<"dialog">, "className" | "style"> {
  title: string;
  /** For one whose own buttons may offer no way out. */
  hasCloseButton?: boolean;
  children(close: () => void): ReactNode;
  onClose(): void;
}

/** The browser's own modal keeps the focus inside, and gives it back after. */
export function Modal({ title, hasCloseButton, children, onClose, ...props }: ModalProps) {
  const [dialog, setDialog] = useState<HTMLDialogElement | null>(null);
  const titleId = useId();
  useLayoutEffect(() => dialog?.showModal(), [dialog]);
  const close = () => dialog?.close();
  useBackToClose(true, close);
  // It may be opened from inside a form or another modal, which must not hear its events.
  return createPortal(
    <dialog
      {...props}
      ref={setDialog}
      aria-labelledby={titleId}
      onSubmit={(event) => event.stopPropagation()}
      onClose={(event) => {
        event.stopPropagation();
        onClose();
      }}
    >
      <div className="stack">
        <div className="modal-title">
          <h2 id={titleId} className="grow">
            {undirected(title)}
          </h2>
          {hasCloseButton && (
            <IconButton label="Close" onClick={close}>
              <X />
            </IconButton>
          )}
        </div>
        {children(close)}
      </div>
    </dialog>,
    document.body,
  );
}

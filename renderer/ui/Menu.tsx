import { useId, useRef, type ReactNode } from "react";
import { IconButton } from "./Button.tsx";

interface MenuProps {
  label: string;
  icon: ReactNode;
  /** Stands on the button, for something inside that wants attention. */
  mark?: ReactNode;
  children: ReactNode;
}

/** Buttons behind a button. The browser's popover closes on Escape or a click elsewhere, and gives the focus back. */
export function Menu({ label, icon, mark, children }: MenuProps) {
  const id = useId();
  const menu = useRef<HTMLDivElement>(null);
  // Chrome 114 throws on hiding one that is hidden.
  const close = () => menu.current?.matches(":popover-open") && menu.current.hidePopover();
  return (
    <div
      onBlur={({ currentTarget, relatedTarget }) =>
        relatedTarget && !currentTarget.contains(relatedTarget) && close()
      }
    >
      <IconButton label={label} popoverTarget={id}>
        {icon}
        {mark}
      </IconButton>
      <div
        ref={menu}
        id={id}
        className="menu"
        popover="auto"
        role="group"
        aria-label={label}
        onClickCapture={({ target }) =>
          target instanceof Element && target.closest(".menu > button") && close()
        }
      >
        {children}
      </div>
    </div>
  );
}

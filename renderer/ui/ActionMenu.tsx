import { Check } from "lucide-react";
import {
  useEffect,
  useId,
  useRef,
  useState,
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
} from "react";
import { flushSync } from "react-dom";
import { useBackToClose } from "../navigation/history.ts";
import { useIsPhone } from "../navigation/use-is-phone.ts";

/** As in the style sheet. */
const MENU_WIDTH = 240;
const GAP = 6;

export interface MenuItem {
  readonly label: string;
  readonly hint?: string;
  readonly icon?: ReactNode;
  /** For one of several choices. */
  readonly isChecked?: boolean;
  run(): void;
}

interface ActionMenuProps {
  label: string;
  className?: string;
  tabIndex?: number;
  /** What the button shows. */
  children: ReactNode;
  /** Called only while the menu is open. */
  items(): readonly (MenuItem | false)[];
}

/** Chrome 114 cannot anchor a popover to its button. */
function placeBeside({ top, bottom, right }: DOMRect): CSSProperties {
  const left = Math.max(right - MENU_WIDTH, GAP);
  const below = innerHeight - bottom;
  return below > top
    ? { left, top: bottom + GAP, maxHeight: below - 2 * GAP }
    : { left, bottom: innerHeight - top + GAP, maxHeight: top - 2 * GAP };
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const items = [...event.currentTarget.querySelectorAll("button")];
  const at = items.findIndex((item) => item === document.activeElement);
  const targets: Record<string, number> = {
    ArrowDown: (at + 1) % items.length,
    ArrowUp: at - 1,
    Home: 0,
    End: -1,
  };
  const target = targets[event.key];
  if (target === undefined) return;
  event.preventDefault();
  items.at(target)?.focus();
}

/** A menu that opens beside its button, or on a phone as a sheet from the bottom. */
export function ActionMenu({ label, className = "icon-button", tabIndex, children, items }: ActionMenuProps) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);
  const menu = useRef<HTMLDivElement>(null);
  const [place, setPlace] = useState<CSSProperties>();
  function close(): void {
    button.current?.focus();
    if (menu.current?.matches(":popover-open")) menu.current.hidePopover();
  }
  const isOpen = place !== undefined;
  const isSheet = useIsPhone();
  useBackToClose(isOpen && isSheet, close);
  useEffect(() => {
    if (!isOpen || isSheet) return;
    // It would be left behind by its button.
    const hide = ({ target }: Event) => {
      if (!(target instanceof Node && menu.current?.contains(target))) menu.current?.hidePopover();
    };
    const listening = new AbortController();
    for (const type of ["resize", "wheel"]) addEventListener(type, hide, { signal: listening.signal });
    return () => listening.abort();
  }, [isOpen, isSheet]);
  const entries =
    isOpen && items().map((item, index) => item && <Item key={index} item={item} onChosen={close} />);
  return (
    <>
      <button
        ref={button}
        type="button"
        className={className}
        aria-label={label}
        title={label}
        aria-haspopup="menu"
        aria-expanded={isOpen}
        tabIndex={tabIndex}
        popoverTarget={id}
      >
        {children}
      </button>
      <div
        ref={menu}
        id={id}
        className={isSheet ? "sheet" : "menu action-menu"}
        popover="auto"
        role="menu"
        aria-label={label}
        style={isSheet ? undefined : place}
        onBeforeToggle={({ newState }) => {
          const anchor = newState === "open" ? button.current?.getBoundingClientRect() : undefined;
          flushSync(() => setPlace(anchor && placeBeside(anchor)));
        }}
        onToggle={({ currentTarget }) => currentTarget.querySelector("button")?.focus()}
        onClick={({ target, currentTarget }) => isSheet && target === currentTarget && close()}
        onKeyDown={(event) => {
          // A list around it must not act on its keys.
          event.stopPropagation();
          if (event.key === "Tab") close();
          else moveFocus(event);
        }}
      >
        {isSheet && isOpen ? <Sheet title={label}>{entries}</Sheet> : entries}
      </div>
    </>
  );
}

function Sheet({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="menu action-menu">
      <div className="sheet-title muted small one-line" aria-hidden>
        {title}
      </div>
      {children}
    </div>
  );
}

function Item({ item, onChosen }: { item: MenuItem; onChosen(): void }) {
  const { label, hint, icon, isChecked } = item;
  return (
    <button
      type="button"
      className="button"
      role={isChecked === undefined ? "menuitem" : "menuitemradio"}
      aria-checked={isChecked}
      onClick={() => {
        onChosen();
        item.run();
      }}
    >
      {icon}
      <span className="grow">
        <span className="one-line">{label}</span>
        {hint && <span className="muted small one-line">{hint}</span>}
      </span>
      {isChecked && <Check />}
    </button>
  );
}

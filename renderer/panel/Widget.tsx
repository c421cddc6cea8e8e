import { useId } from "react";
import type { WidgetOf } from "../../core/api/types.ts";
import { ActionWidget } from "./ActionWidget.tsx";
import { painted } from "./colors.ts";
import { Damage } from "./Damage.tsx";
import { DialogWidget } from "./DialogWidget.tsx";
import { ListWidget } from "./ListWidget.tsx";
import { PropertyWidget } from "./PropertyWidget.tsx";
import { UnreadableWidget } from "./UnreadableWidget.tsx";
import { useWidget } from "./view.ts";

interface WidgetProps {
  path: string;
  /** False if anything around it is disabled. */
  isEnabled: boolean;
  /** For a dialog: one of its buttons has been pressed. */
  onAnswered?(): void;
}

export function Widget({ path, isEnabled: isParentEnabled, onAnswered }: WidgetProps) {
  const widget = useWidget(path);
  if (!widget) return <div className="widget waiting" role="status" aria-label="Loading" />;
  if (widget.kind === "unreadable") return <UnreadableWidget widget={widget} />;
  const isEnabled = isParentEnabled && widget.enabled;
  switch (widget.kind) {
    case "container":
      return <ContainerWidget widget={widget} isEnabled={isEnabled} />;
    case "property":
      return <PropertyWidget widget={widget} isEnabled={isEnabled} />;
    case "action":
      return <ActionWidget widget={widget} isEnabled={isEnabled} />;
    case "label":
      return (
        <p
          {...painted("widget label lines", widget.color)}
          dir="auto"
          data-disabled={!isEnabled || undefined}
        >
          {widget.label}
          <Damage text={widget.damage} />
        </p>
      );
    case "dialog":
      return (
        <div {...painted("widget", widget.color)}>
          {widget.label && widget.label !== widget.message && <p className="strong">{widget.label}</p>}
          <DialogWidget widget={widget} isEnabled={isEnabled} onAnswered={onAnswered} />
        </div>
      );
    case "list": {
      const form = (isEditable: boolean) =>
        widget.children.map((child) => (
          <Widget key={child} path={child} isEnabled={isEnabled && isEditable} />
        ));
      return <ListWidget widget={widget} isEnabled={isEnabled} form={form} />;
    }
  }
}

function ContainerWidget({ widget, isEnabled }: { widget: WidgetOf<"container">; isEnabled: boolean }) {
  const { label, color, horizontal, children, damage } = widget;
  const titleId = useId();
  return (
    <div {...painted("container", color)} {...(label && { role: "group", "aria-labelledby": titleId })}>
      {label && (
        <p id={titleId} className="container-title" dir="auto">
          {label}
        </p>
      )}
      <div className={horizontal ? "across" : "down"}>
        {children.map((child) => (
          <Widget key={child} path={child} isEnabled={isEnabled} />
        ))}
      </div>
      <Damage text={damage} />
    </div>
  );
}

import type { Entity } from "../../core/api/types.ts";
import { PropertyWidget } from "../panel/PropertyWidget.tsx";
import { useWidget } from "../panel/view.ts";
import { pathOf } from "./widgets.ts";

/** Any entity but a button. */
export function EntityRow({ entity }: { entity: Entity }) {
  const widget = useWidget(pathOf(entity));
  if (widget?.kind !== "property") return null;
  return <PropertyWidget widget={widget} isEnabled={widget.enabled} hint={entity.description} />;
}

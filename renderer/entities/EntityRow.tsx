import { ChartLine } from "lucide-react";
import { useState } from "react";
import type { Entity } from "../../core/api/types.ts";
import { NumberHistory } from "../history/NumberHistory.tsx";
import { PropertyWidget } from "../panel/PropertyWidget.tsx";
import { useView, useWidget } from "../panel/view.ts";
import { IconButton } from "../ui/Button.tsx";
import { undirected } from "../ui/words.ts";
import { pathOf } from "./widgets.ts";

/** Any entity but a button. A number can show its history. */
export function EntityRow({ entity }: { entity: Entity }) {
  const widget = useWidget(pathOf(entity));
  const [showsChart, setShowsChart] = useState(false);
  if (widget?.kind !== "property") return null;
  const chartButton = entity.type === "number" && (
    <IconButton
      className="chart-button"
      label={`Chart of ${undirected(entity.label)}`}
      aria-expanded={showsChart}
      onClick={() => setShowsChart(!showsChart)}
    >
      <ChartLine />
    </IconButton>
  );
  return (
    <>
      <PropertyWidget
        widget={widget}
        isEnabled={widget.enabled}
        hint={entity.description}
        tool={chartButton}
      />
      {showsChart && <EntityChart entity={entity} isUnderRow />}
    </>
  );
}

export function EntityChart({ entity, isUnderRow }: { entity: Entity; isUnderRow?: boolean }) {
  const { device } = useView();
  return (
    <div className={isUnderRow ? "entity-chart under-row" : "entity-chart"}>
      {!isUnderRow && <p dir="auto">{undirected(entity.label)}</p>}
      <NumberHistory device={device} entity={entity} />
    </div>
  );
}

import type { Entity } from "../../core/api/types.ts";
import { glanceOf } from "../appliance/glance.ts";
import { Overview, overviewOf } from "../appliance/Overview.tsx";
import { Widget } from "../panel/Widget.tsx";
import { Card } from "../ui/Card.tsx";
import { undirected } from "../ui/words.ts";
import { EntityChart, EntityRow } from "./EntityRow.tsx";
import { runsOf, type Run } from "./runs.ts";
import { pathOf } from "./widgets.ts";

/** The entities under one heading. Those of a standard appliance start with a picture of what it is doing. */
export function Group({ entities }: { entities: Run<Entity> }) {
  const [{ group }] = entities;
  const glance = glanceOf(entities.filter(({ appliance }) => appliance));
  const overview = glance && overviewOf(glance, entities);
  const main = glance?.told[0];
  const lines = (
    <div className="down">
      {overview && <Overview {...overview} />}
      <Rows entities={overview?.rest ?? entities} />
      {main?.type === "number" && <EntityChart entity={main} />}
    </div>
  );
  return group ? <Card title={undirected(group)}>{lines}</Card> : <div className="card">{lines}</div>;
}

/** Buttons that follow each other share a line. */
function Rows({ entities }: { entities: readonly Entity[] }) {
  return runsOf(entities, ({ type }) => type === "button").flatMap((run) =>
    run[0].type === "button" ? (
      <div key={run[0].key} className="across">
        {run.map((entity) => (
          <Widget key={entity.key} path={pathOf(entity)} isEnabled />
        ))}
      </div>
    ) : (
      run.map((entity) => <EntityRow key={entity.key} entity={entity} />)
    ),
  );
}

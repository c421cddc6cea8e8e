import type { ChoiceEntity, Entity, EntityRole, NumberEntity } from "../../core/api/types.ts";
import { pathOf } from "../entities/widgets.ts";
import { PropertyWidget } from "../panel/PropertyWidget.tsx";
import { useWidget } from "../panel/view.ts";
import { Widget } from "../panel/Widget.tsx";
import { undirected } from "../ui/words.ts";
import { Dial } from "./Dial.tsx";
import type { Glance } from "./glance.ts";
import { GlanceIcon } from "./icons.tsx";

/** More would be a list of programmes, and no picture of where the cycle is. */
const MAX_PHASES = 8;

const COMMANDS: Partial<Record<Glance["look"], readonly EntityRole[]>> = {
  cycle: ["start", "pause", "resume", "stop"],
  lock: ["lock", "unlock"],
};

/** What the top of a part's card draws, beside the words of its glance. */
export interface OverviewParts {
  readonly glance: Glance;
  readonly dial?: NumberEntity;
  readonly phase?: ChoiceEntity;
  readonly commands: readonly Entity[];
  /** The entities that need a row of their own. */
  readonly rest: readonly Entity[];
}

const fitsDial = (entity: Entity): entity is NumberEntity =>
  entity.type === "number" &&
  entity.role === "targetTemperature" &&
  entity.writable &&
  [entity.value ?? undefined, entity.min, entity.max].every((each) => each !== undefined);

export function overviewOf(glance: Glance, entities: readonly Entity[]): OverviewParts {
  const { look, told } = glance;
  const dial = told.find(fitsDial);
  const phase = told.find(
    (each): each is ChoiceEntity => each.type === "choice" && each.role === "cyclePhase",
  );
  const commands = entities.filter(({ role }) => role && COMMANDS[look]?.includes(role));
  // Only a row says why an entity cannot be read.
  const readings = told.filter(({ writable, problem }) => !writable && !problem);
  const drawn = new Set<Entity | undefined>([dial, ...commands, ...readings]);
  return { glance, dial, phase, commands, rest: entities.filter((entity) => !drawn.has(entity)) };
}

export function Overview({ glance, dial, phase, commands }: OverviewParts) {
  return (
    <div className="overview" data-tone={glance.tone}>
      <div className="overview-state">
        <div className="overview-icon">
          <GlanceIcon glance={glance} />
        </div>
        <output className={glance.isOld ? "grow muted" : "grow"} aria-label="Status" aria-live="off">
          <span className="overview-headline">{glance.headline}</span>{" "}
          <span className="muted">{glance.detail}</span>
        </output>
      </div>
      {dial && <Target entity={dial} />}
      {phase && <Phases entity={phase} />}
      {commands.length > 0 && (
        <div className="across">
          {commands.map((entity) => (
            <Widget key={entity.key} path={pathOf(entity)} isEnabled />
          ))}
        </div>
      )}
    </div>
  );
}

function Target({ entity }: { entity: NumberEntity }) {
  const widget = useWidget(pathOf(entity));
  if (widget?.kind !== "property") return null;
  return <PropertyWidget widget={widget} isEnabled={widget.enabled} Control={Dial} />;
}

/** A device lists the phases that it has, and not their order in a cycle. So none is shown as done. */
function Phases({ entity }: { entity: ChoiceEntity }) {
  const { label, value } = entity;
  const options = entity.options.filter((option) => option.value !== "none");
  if (options.length < 2 || options.length > MAX_PHASES) return null;
  return (
    <ul className="phases" aria-label={label}>
      {options.map((option) => (
        <li key={String(option.value)} aria-current={option.value === value ? "step" : undefined}>
          <span>{undirected(option.label)}</span>
        </li>
      ))}
    </ul>
  );
}

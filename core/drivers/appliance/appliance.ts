import type { Failure } from "../../base/errors.ts";
import type { Interface } from "../../rpc/interface.ts";
import { SmartSpaces } from "../../services/appliance/interfaces/index.ts";
import type { Control, DriverContext, OpenDriver } from "../driver.ts";
import type { DeviceAlert, EntityValue } from "../entity.ts";
import type { Part, StandardMembers } from "./feature.ts";
import { FEATURES, OUTCOMES } from "./features.ts";
import type { FollowedInterface } from "./followed-interface.ts";
import { belongsTo, type PartLayout } from "./parts.ts";
import { readInTurn } from "./reading.ts";
import { explainRefusal, remoteControlOff } from "./refusals.ts";

export interface FollowedPart extends PartLayout {
  /** By the interfaces' names. */
  readonly followed: ReadonlyMap<string, FollowedInterface>;
}

/** A standard appliance that is being followed: the features of all its parts, put together. */
export class Appliance implements OpenDriver {
  readonly readable: readonly FollowedInterface[];

  constructor(
    private readonly parts: readonly FollowedPart[],
    private readonly context: DriverContext,
  ) {
    this.readable = parts.flatMap(({ followed }) => [...followed.values()]).filter((each) => each.isReadable);
  }

  get problem(): Failure | undefined {
    return this.readable.find(({ problem }) => problem)?.problem;
  }

  get missesAlerts(): boolean {
    return this.readable.some(({ feature, problem }) => feature?.alerts && problem);
  }

  controls(): Control[] {
    return this.parts.flatMap((part) => {
      const view = this.#viewOf(part);
      const refusal = this.#refusalFor(part);
      return FEATURES.flatMap((feature) => {
        const members = view.get(feature.declaration);
        const shown = members ? feature.controls(members, view) : [];
        return shown.flatMap((control) => (control ? this.#placed(control, part, refusal) : []));
      });
    });
  }

  alerts(): DeviceAlert[] {
    return this.parts.flatMap((part) => {
      const view = this.#viewOf(part);
      const alerts = [...part.followed.values()].flatMap(
        (each) => each.feature?.alerts?.(each.members, view) ?? [],
      );
      return alerts.map(({ key, severity, text }) => ({
        key: keyIn(part, key),
        severity,
        text: part.group ? `${part.group}: ${text}` : text,
      }));
    });
  }

  refresh(): Promise<void> {
    return readInTurn(this.readable.filter(({ problem }) => !problem)).catch(this.context.fail);
  }

  #viewOf(part: FollowedPart): Part {
    const deviceName = this.context.deviceName();
    const family = this.parts.filter((other) => belongsTo(other, part));
    return {
      kind: part.kind,
      name: part.group ? `${deviceName} (${part.group})` : deviceName,
      get: <I extends Interface>({ name }: I) =>
        part.followed.get(name)?.members as StandardMembers<I> | undefined,
      includes: (wanted) =>
        family.some(({ kind, followed }) =>
          typeof wanted === "string" ? kind === wanted : followed.has(wanted.name),
        ),
    };
  }

  /** The standard lets nothing be changed, not even switched off, on that object and those that belong to it. */
  #refusalFor(part: FollowedPart): Failure | undefined {
    const isRefused = this.parts.some((owner) => {
      const remote = owner.followed.get(SmartSpaces.RemoteControllability.name);
      return belongsTo(part, owner) && remote?.object.property("IsControllable").value === false;
    });
    return isRefused ? remoteControlOff(this.context.deviceName()) : undefined;
  }

  #placed(control: Control, part: FollowedPart, refusal: Failure | undefined): Control {
    const { entity } = control;
    return {
      ...control,
      entity: {
        ...entity,
        key: keyIn(part, entity.key),
        group: part.group,
        appliance: part.kind ?? "other",
        ...(refusal && entity.writable && { available: false, problem: refusal }),
      },
      write: (value) => this.#write(control, value, part),
    };
  }

  async #write(control: Control, value: EntityValue, { followed }: FollowedPart): Promise<void> {
    try {
      await control.write?.(value);
    } catch (error) {
      throw explainRefusal(error, this.context.deviceName());
    }
    if (control.entity.type !== "button" && control.entity.role !== "power") return;
    // The command was carried out, so a failure to read must not invite a second one.
    await readInTurn(OUTCOMES.flatMap(({ name }) => followed.get(name) ?? [])).catch(this.context.fail);
  }
}

const keyIn = ({ prefix }: PartLayout, key: string): string => (prefix ? `${prefix}.${key}` : key);

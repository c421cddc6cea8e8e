// Entities for the interfaces that no other driver knows, made from what the device says of them.
import { JoyneryError, type Failure } from "../../base/errors.ts";
import { shorten } from "../../base/shorten.ts";
import type { Control, Driver, DriverContext, OpenDriver } from "../driver.ts";
import { idOf, memberControl } from "../member-control.ts";
import { unknownObjects, knownTo } from "./known.ts";
import { MemberFollower } from "./member-follower.ts";
import { pause, requireAnswer } from "./pace.ts";
import { planEntities, type PlannedEntity } from "./plan.ts";
import { survey } from "./survey.ts";

/** A device can also fail a moment after it has answered, and then no single request can be blamed. */
const WHOLE_READING = "whole reading";
const SURVIVAL_MS = 5_000;
/** By the number of readings in a row that the device did not survive. */
const RESTS_MS = [0, 0, 0, 0, 0, 30 * 60_000];
const RESTING =
  "The device stopped answering each time that it was read, so it is left alone for half an hour.";
const MAX_QUOTE_LENGTH = 200;

/** `drivers` gives the others, whose interfaces it leaves to them. */
export function derivedDriver(drivers: () => readonly Driver[]): Driver {
  return {
    name: "derived",
    isDerived: true,
    isAlwaysWatched: true,
    targets({ announcement, pins }) {
      const objects = [...unknownObjects(announcement, knownTo(drivers()))];
      // A pinned member is left out, so a change of the pins is one of the targets.
      return objects.length === 0
        ? []
        : [...objects.map((object) => object.flat().join(" ")), ...pins.map(idOf)];
    },
    open: (context) => open(context, drivers()),
  };
}

async function open(context: DriverContext, drivers: readonly Driver[]): Promise<OpenDriver> {
  const { misses } = context.members;
  if (misses.isResting(WHOLE_READING)) throw new JoyneryError("unsupported", RESTING);
  const { session } = await context.connect();
  let hasSurvived = false;
  context.onClose(() => {
    if (!hasSurvived) misses.noteMiss(WHOLE_READING, session, RESTS_MS);
  });
  async function follow(follower: MemberFollower): Promise<void> {
    await follower.start();
    await pause(context, SURVIVAL_MS);
    await requireAnswer(session);
    hasSurvived = true;
    misses.noteAnswer(WHOLE_READING);
  }

  const { interfaces, problem } = await survey(context, session, knownTo(drivers));
  const unpinned = { announcement: context.announcement, pins: [] };
  const isOnlyDriver = drivers.every((each) => each.isDerived || each.targets(unpinned).length === 0);
  const { entities, omitted } = planEntities(interfaces, context.pins, isOnlyDriver);
  const follower = new MemberFollower(context, session, entities);
  follow(follower).catch(context.fail);
  return {
    problem: problem ?? tooMany(omitted),
    get isLoading() {
      return follower.isLoading;
    },
    controls: () => entities.map((entity) => controlOf(entity, follower)),
    refresh: () => follower.refresh(),
    followHidden: () => follower.refresh(),
  };
}

function controlOf(entity: PlannedEntity, follower: MemberFollower): Control {
  const { key, state, group } = entity;
  const { label = entity.label, ...meaning } = entity.learned();
  return memberControl(key, state, {
    label,
    group,
    meaning,
    question: questionFor(label, state.description.annotations.description),
    set: (value) => follower.set(state, value),
    call: () => follower.call(state),
  });
}

/** Nothing tells whether a method heats, moves or erases. */
function questionFor(label: string, description: string | undefined): string {
  const question = `Run “${shorten(label)}”?`;
  if (description === undefined) return `${question} The device does not say what it does.`;
  return `${question} The device describes it as “${shorten(description, MAX_QUOTE_LENGTH)}”`;
}

function tooMany(omitted: number): Failure | undefined {
  if (omitted === 0) return undefined;
  return {
    code: "too-large",
    message: `${omitted} more members are only in the inspector, where they can be pinned.`,
  };
}

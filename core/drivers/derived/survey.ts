// Introspects the objects that have unknown interfaces, one at a time.
import { groupBy } from "../../base/collections.ts";
import { fromFailure, JoyneryError, toFailure, type Failure } from "../../base/errors.ts";
import type { Session } from "../../bus/session.ts";
import type { DescribedMember, DriverContext, ObjectMembers } from "../driver.ts";
import { isUsablePath, unknownObjects, type IsKnown } from "./known.ts";
import { pause, requireAlive } from "./pace.ts";
import { prefixesOf, unannouncedPrefix } from "./prefixes.ts";

const MAX_OBJECTS = 64;
/** The bus's own objects and the widgets of panels are never announced, and are many. */
const KNOWN_TREES = /^\/(org\/(alljoyn\/Bus|freedesktop)|ControlPanel)(\/|$)/;
/** No answer, or the rest that follows it. */
const TRANSIENT = ["timeout", "unsupported"];

/** One interface of one object. */
export interface FoundInterface {
  readonly path: string;
  readonly name: string;
  /** The words that set its keys apart from those of the device's other interfaces. */
  readonly prefix: readonly string[];
  readonly members: readonly DescribedMember[];
}

export interface Survey {
  readonly interfaces: readonly FoundInterface[];
  /** Why an announced object is missing. */
  readonly problem?: Failure;
}

/**
 * Some devices announce only a part of what they have, so it also takes what is on and below the announced objects.
 * Of that it leaves out what is secure, as a handshake hangs a C++ device that never switched security on.
 */
export async function survey(context: DriverContext, session: Session, isKnown: IsKnown): Promise<Survey> {
  const { announcement, members } = context;
  const announced = unknownObjects(announcement, isKnown);
  const prefixOf = prefixesOf(announced);
  const interfaces: FoundInterface[] = [];
  let problem: Failure | undefined;
  if (announced.size > MAX_OBJECTS) {
    problem = { code: "too-large", message: `Only ${MAX_OBJECTS} objects are shown. The inspector has all.` };
  }

  // A set's iterator also visits what is added meanwhile.
  const paths = new Set([...announced.keys()].slice(0, MAX_OBJECTS));
  for (const path of paths) {
    let object: ObjectMembers;
    await pause(context);
    try {
      object = await members.misses.attempt(path, session, () => members.describeObject(path));
    } catch (error) {
      if (!(error instanceof JoyneryError)) throw error;
      await requireAlive(session, error);
      if (announced.has(path)) problem ??= { ...toFailure(error), message: `${path}: ${error.message}` };
      continue;
    }
    for (const [name, own] of groupBy(object.members, ({ address }) => address.interface)) {
      const prefix = prefixOf(path, name);
      if (prefix) interfaces.push({ path, name, prefix, members: own });
      else if (!isKnown(name) && !own.some(({ secure }) => secure)) {
        interfaces.push({ path, name, prefix: unannouncedPrefix(path, name), members: own });
      }
    }
    for (const child of object.children) {
      const below = `${path === "/" ? "" : path}/${child}`;
      const isWanted = isUsablePath(below) && !announcement.objects.has(below) && !KNOWN_TREES.test(below);
      if (isWanted && paths.size < MAX_OBJECTS) paths.add(below);
    }
  }
  // To fail is to be tried again, which is of no use after a refusal.
  if (interfaces.length === 0 && problem && TRANSIENT.includes(problem.code)) throw fromFailure(problem);
  return { interfaces, problem };
}

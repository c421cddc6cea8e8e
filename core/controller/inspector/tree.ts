import { hasCode, messageOf } from "../../base/errors.ts";
import { isObjectPath } from "../../wire/names.ts";
import { deviceName } from "../device.ts";
import { explain } from "../explain.ts";
import { isStandard } from "./members.ts";
import type { RemoteObjects } from "./remote-objects.ts";

export const MAX_OBJECTS = 1_000;
const MAX_DEPTH = 32;
const MAX_TIMEOUTS = 2;

export interface TreeEntry {
  readonly path: string;
  /** Without the standard ones. */
  readonly interfaces: readonly string[];
  /** Why it could not be read. Its interfaces are then the announced ones. */
  readonly problem?: string;
  /** Says that it was read only in part. It may have more interfaces, and more children. */
  readonly damage?: string;
}

export interface Tree {
  /** Each parent comes just before its children. Paths that only lead to others are left out. */
  readonly objects: readonly TreeEntry[];
  /** False if a limit ended the walk. */
  readonly isComplete: boolean;
}

/** One call at a time, as a small device has room for no more. Announced objects count even if no parent lists them. */
export async function walkTree(remote: RemoteObjects): Promise<Tree> {
  const { device } = remote.connection;
  const announced = device.announcement.objects;
  const paths = new Set(["/"]);
  const objects: TreeEntry[] = [];
  let isComplete = true;
  let timeouts = 0;
  const add = (path: string): void => {
    if (!isObjectPath(path) || paths.has(path)) return;
    if (paths.size < MAX_OBJECTS && path.split("/").length - 1 <= MAX_DEPTH) paths.add(path);
    else isComplete = false;
  };

  for (const path of announced.keys()) add(path);
  // A thin device refuses to describe the root, but does describe what is just below it.
  const tops = new Set([...paths].map((path) => `/${path.split("/")[1]}`));
  // A bare name comes without paths, but they often begin with one of its words.
  if (device.source.kind === "bare") {
    for (const word of device.source.name.split(".")) tops.add(`/${word}`);
  }
  tops.forEach(add);
  // A set's iterator also visits what is added meanwhile.
  for (const path of paths) {
    try {
      const { interfaces, children, damage } = await remote.inspect(path);
      const own = interfaces.map(({ name }) => name).filter((name) => !isStandard(name));
      if (damage) objects.push({ path, interfaces: own, damage });
      else if (own.length > 0) objects.push({ path, interfaces: own });
      for (const child of children) {
        add(child.startsWith("/") ? child : `${path === "/" ? "" : path}/${child}`);
      }
    } catch (error) {
      if (hasCode(error, "disconnected")) throw error;
      if (hasCode(error, "remote-error") && tops.has(path) && !announced.has(path)) continue;
      const problem = messageOf(explain(error, deviceName(device)));
      objects.push({ path, interfaces: announced.get(path) ?? [], problem });
      if (hasCode(error, "timeout")) timeouts++;
      if (timeouts >= MAX_TIMEOUTS) {
        isComplete = false;
        break;
      }
    }
  }
  // A slash sorts before every other character of a path.
  return { objects: objects.sort((a, b) => (a.path < b.path ? -1 : 1)), isComplete };
}

import type { Warn } from "../../base/log.ts";
import { About } from "../../services/about/interfaces.ts";
import type { Inspector } from "./inspector.ts";
import { allMembers, fullName, isStandard, isUsable, type Located, type MemberAddress } from "./members.ts";

export interface WatchFilter {
  /** Only this object. Its properties that announce no changes then count too, and will be polled. */
  readonly path?: string;
  /** Only this interface, or this signal or property with its interface. */
  readonly only?: string;
}

/** The signals and properties of a device that are worth watching. `warn` is told of objects that cannot be read. */
export async function findWatchable(
  inspector: Inspector,
  id: string,
  filter: WatchFilter,
  warn: Warn,
): Promise<MemberAddress[]> {
  const { path } = filter;
  const entries = path ? [{ path, problem: undefined }] : (await inspector.tree(id)).objects;
  const members: Located[] = [];
  for (const entry of entries) {
    if (entry.problem) {
      warn(`${entry.path} is left out. ${entry.problem}`);
      continue;
    }
    const object = await inspector.object(id, entry.path);
    if (object.damage) warn(`${entry.path}: ${object.damage}`);
    members.push(...allMembers(object).filter(isUsable));
  }
  return members.filter((member) => isWanted(member, filter)).map(({ address }) => address);
}

function isWanted({ address, member }: Located, { path, only }: WatchFilter): boolean {
  const isNamed = only === address.interface || only === fullName(address);
  if (only ? !isNamed : isStandard(address.interface)) return false;
  // Its announcement would always come first, and is no news.
  if (!path && address.interface === About.name) return false;
  if (member.kind !== "property") return member.kind === "signal";
  const announcesChanges = Boolean(member.emitsChanged) && member.emitsChanged !== "const";
  return member.access !== "write" && (Boolean(path) || announcesChanges);
}

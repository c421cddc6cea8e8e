import { getOrCreate } from "../../base/collections.ts";
import { declarationLines } from "./declarations.ts";
import type { Inspector } from "./inspector.ts";
import type { InspectedInterface } from "./members.ts";

const OF_THE_BUS = /^org\.(alljoyn\.Bus|freedesktop\.DBus)(\.|$)/;

export interface TypesRequest {
  /** Only this object's interfaces. */
  readonly path?: string;
  /** The reader's, best first. */
  readonly languages?: readonly string[];
  /** Also the interfaces that the bus gives to every application. */
  readonly all?: boolean;
}

export interface DeviceTypes {
  /** A module with a `defineInterface` for each interface. */
  readonly typescript: string;
  /** Says what may be missing from it. */
  readonly problems: readonly string[];
}

export async function deviceTypes(
  inspector: Inspector,
  id: string,
  request: TypesRequest,
): Promise<DeviceTypes> {
  const { path, languages = [], all = false } = request;
  const tree = path
    ? { objects: [{ path, problem: undefined }], isComplete: true }
    : await inspector.tree(id);
  const problems = tree.isComplete ? [] : ["Not all of the objects were read. Give a path to read another."];
  const found = new Map<string, { declaration: InspectedInterface; paths: string[] }>();
  for (const entry of tree.objects) {
    if (entry.problem) {
      problems.push(`${entry.path} is left out. ${entry.problem}`);
      continue;
    }
    const { interfaces, damage } = await inspector.object(id, entry.path, languages);
    if (damage) problems.push(`${entry.path}: ${damage}`);
    for (const declaration of interfaces) {
      const { name, isStandard } = declaration;
      if (!all && (isStandard || OF_THE_BUS.test(name))) continue;
      const first = getOrCreate(found, name, () => ({ declaration, paths: [] }));
      if (shapeOf(first.declaration) === shapeOf(declaration)) first.paths.push(entry.path);
      else {
        problems.push(`${entry.path} has another ${name} than ${first.paths[0]}. Give its path to see it.`);
      }
    }
  }
  return { typescript: `${declarationLines([...found.values()]).join("\n")}\n`, problems };
}

/** Each object may describe an interface in its own words. */
const shapeOf = (declaration: InspectedInterface): string =>
  JSON.stringify(declaration, (key, value: unknown) => (key === "description" ? undefined : value));

import { CircleAlert } from "lucide-react";
import type { TreeEntry } from "../../core/api/types.ts";
import { undirected } from "../ui/words.ts";

interface ObjectTreeProps {
  objects: readonly TreeEntry[];
  selected: string;
  onSelect(path: string): void;
}

/** Each object under its nearest listed ancestor, named by the rest of its path. */
function outline(objects: readonly TreeEntry[]) {
  let ancestors: string[] = [];
  return objects.map((object) => {
    ancestors = ancestors.filter((path) => object.path.startsWith(`${path}/`));
    const row = {
      ...object,
      depth: ancestors.length,
      label: object.path.slice(ancestors.at(-1)?.length ?? 0),
    };
    ancestors.push(object.path);
    return row;
  });
}

/** Radio buttons, so that the whole tree is one stop for the Tab key. */
export function ObjectTree({ objects, selected, onSelect }: ObjectTreeProps) {
  return (
    <div className="object-tree" role="radiogroup" aria-label="Object">
      {outline(objects).map(({ path, label, depth, interfaces, problem, damage }) => (
        <label key={path} style={{ marginLeft: depth * 16 }} title={problem ?? damage ?? path}>
          <input
            type="radio"
            name="object"
            aria-label={path}
            checked={path === selected}
            onChange={() => onSelect(path)}
          />
          <code>{label}</code>
          {(problem ?? damage) && <CircleAlert />}
          <span className="grow one-line muted small">{undirected(interfaces.join(", "))}</span>
        </label>
      ))}
    </div>
  );
}

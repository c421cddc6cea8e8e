import { JoyneryError } from "./errors.ts";

/** A window offers to undo only its newest removal, so a few are enough. */
const MAX_REMOVALS = 16;

/** The newest removals from a list, each kept until it is undone. */
export class Removals<Removal> {
  #kept: Removal[] = [];

  keep(removal: Removal): void {
    this.#kept = [...this.#kept, removal].slice(-MAX_REMOVALS);
  }

  find(isIt: (removal: Removal) => boolean): Removal {
    const removal = this.#kept.findLast(isIt);
    if (removal === undefined) throw new JoyneryError("invalid-value", "That can no longer be undone.");
    return removal;
  }

  forget(removal: Removal): void {
    this.#kept = this.#kept.filter((each) => each !== removal);
  }
}

/** Puts each removed item back after the nearest one that was before it. Other edits since then stand. */
export function reinsert<T>(present: readonly T[], before: readonly T[], removed: readonly T[]): T[] {
  const list = [...present];
  let place = 0;
  for (const item of before) {
    const index = list.indexOf(item);
    if (index >= 0) place = index + 1;
    else if (removed.includes(item)) {
      list.splice(place, 0, item);
      place++;
    }
  }
  return list;
}

import { GripHorizontal } from "lucide-react";
import { IS_TOUCH } from "./touch.ts";

/** Where a finger takes hold of a row of `useReorder`. Anywhere else it scrolls. */
export function Grip() {
  if (!IS_TOUCH) return null;
  return (
    <span className="grip" aria-hidden>
      <GripHorizontal />
    </span>
  );
}

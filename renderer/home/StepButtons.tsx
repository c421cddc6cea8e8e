import { ArrowDown, ArrowUp } from "lucide-react";
import { IconButton } from "../ui/Button.tsx";
import type { Step } from "./arrange.ts";

interface StepButtonsProps {
  name: string;
  isFirst: boolean;
  isLast: boolean;
  onStep(step: Step): void;
}

/** At an end they stay focusable, so that the keyboard keeps its place. */
export function StepButtons({ name, isFirst, isLast, onStep }: StepButtonsProps) {
  return (
    <>
      <IconButton label={`Move ${name} up`} aria-disabled={isFirst} onClick={() => onStep(-1)}>
        <ArrowUp />
      </IconButton>
      <IconButton label={`Move ${name} down`} aria-disabled={isLast} onClick={() => onStep(1)}>
        <ArrowDown />
      </IconButton>
    </>
  );
}

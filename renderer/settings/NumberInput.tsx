import type { ComponentProps, KeyboardEvent } from "react";
import { parseTypedNumber, type NumberRules } from "../ui/typed-number.ts";

interface NumberInputProps extends ComponentProps<"input"> {
  value: string;
  rules: NumberRules;
  onStep(text: string): void;
}

/** A text field with a number field's arrow keys. `type="number"` would drop a comma unseen. */
export function NumberInput({ rules, onStep, ...input }: NumberInputProps) {
  const number = parseTypedNumber(input.value, rules);
  function step(event: KeyboardEvent) {
    if (number.problem !== undefined || (event.key !== "ArrowUp" && event.key !== "ArrowDown")) return;
    event.preventDefault();
    const change = event.key === "ArrowUp" ? 1 : -1;
    // Rounding keeps 1.1 - 1 from becoming 0.10000000000000009.
    const next = rules.isWhole ? BigInt(number.text) + BigInt(change) : +(number.value + change).toFixed(10);
    if (parseTypedNumber(String(next), rules).problem === undefined) onStep(String(next));
  }
  return (
    <input
      {...input}
      role="spinbutton"
      autoComplete="off"
      aria-valuenow={number.problem === undefined ? number.value : undefined}
      aria-valuetext={input.value}
      onKeyDown={step}
    />
  );
}

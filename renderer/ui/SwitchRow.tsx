import type { ReactNode } from "react";
import { ActionRow } from "./Card.tsx";

interface SwitchRowProps {
  icon?: ReactNode;
  title: string;
  hint?: string;
  isOn: boolean;
  isFixed?: boolean;
  onChange(isOn: boolean): void;
}

export function SwitchRow({ isOn, isFixed, onChange, ...words }: SwitchRowProps) {
  return (
    <ActionRow {...words}>
      <input
        type="checkbox"
        role="switch"
        aria-label={words.title}
        checked={isOn}
        disabled={isFixed}
        onChange={({ target }) => onChange(target.checked)}
      />
    </ActionRow>
  );
}

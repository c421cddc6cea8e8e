import type { PanelValue, WidgetOf } from "../../../core/api/types.ts";

export interface ControlProps {
  /** Its value is the pending one, while there is one. */
  property: WidgetOf<"property">;
  /** For the element that the person works. */
  attributes: {
    id: string;
    disabled: boolean;
    "aria-labelledby": string;
    "aria-describedby": string | undefined;
  };
  /** Typed text that was stopped before it reached the device. It stays, to be corrected. */
  invalidText: string | undefined;
  onChange(value: PanelValue): void;
  onEnter(text: string): Promise<void>;
  /** The person has given up a value that failed. */
  onRevert(): void;
}

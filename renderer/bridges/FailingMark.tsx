import { useBridgeWarning } from "./store.ts";

/** It stands on each button that leads to the Smart home tab. */
export function FailingMark() {
  const warning = useBridgeWarning();
  return warning && <span className="dot bridge-mark" role="img" aria-label={warning} title={warning} />;
}

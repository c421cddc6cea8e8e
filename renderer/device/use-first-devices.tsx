import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { Button } from "../ui/Button.tsx";

const STEP = 50;

/** For a list of controls, which cannot be drawn in part as it scrolls: Tab must reach each. The chosen always show. */
export function useFirstDevices(devices: readonly DeviceSummary[], chosen: readonly string[]) {
  const [count, setCount] = useState(STEP);
  const shown = devices.filter(({ id }, index) => index < count || chosen.includes(id));
  const hidden = devices.length - shown.length;
  const more = hidden > 0 && (
    <Button onClick={() => setCount(count + STEP)}>Show more ({hidden} left)</Button>
  );
  return { shown, more };
}

import { OctagonAlert, TriangleAlert } from "lucide-react";
import type { DeviceAlert } from "../../core/api/types.ts";

export function Alerts({ alerts = [] }: { alerts: readonly DeviceAlert[] | undefined }) {
  if (alerts.length === 0) return null;
  return (
    <ul className="alerts" aria-label="Alerts">
      {alerts.map(({ key, severity, text }) => (
        <li key={key} className={severity === "warning" ? "callout caution" : "callout error"}>
          {severity === "warning" ? <TriangleAlert /> : <OctagonAlert />}
          <p className="grow" dir="auto">
            {text}
          </p>
        </li>
      ))}
    </ul>
  );
}

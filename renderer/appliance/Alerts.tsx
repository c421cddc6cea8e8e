import { OctagonAlert, TriangleAlert } from "lucide-react";
import type { DeviceState, Entity } from "../../core/api/types.ts";
import { pathOf } from "../entities/widgets.ts";
import { Widget } from "../panel/Widget.tsx";

/** It is drawn with the alerts, and only while there are some. */
export const isAcknowledgement = ({ role }: Entity): boolean => role === "acknowledgeAlerts";

export function Alerts({ state: { alerts, entities } }: { state: DeviceState }) {
  if (!alerts) return null;
  const offered = entities.filter((entity) => isAcknowledgement(entity) && entity.available);
  return (
    <div className="alerts">
      <ul aria-label="Alerts">
        {alerts.map(({ key, severity, text }) => (
          <li key={key} className={severity === "alarm" ? "callout error" : "callout caution"}>
            {severity === "alarm" ? <OctagonAlert /> : <TriangleAlert />}
            <p className="grow" dir="auto">
              {text}
            </p>
          </li>
        ))}
      </ul>
      {offered.map((entity) => (
        <Widget key={entity.key} path={pathOf(entity)} isEnabled />
      ))}
    </div>
  );
}

import { useState } from "react";
import type { DeviceSummary, RecordedNumber } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { dotted } from "../ui/words.ts";
import { ClearButton } from "./ClearButton.tsx";
import { HistoryLog } from "./HistoryLog.tsx";
import { NumberHistory } from "./NumberHistory.tsx";

const nameOf = ({ group, label }: RecordedNumber): string => dotted(group, label);

/** A device's numbers and its log. It works while the device is offline. */
export function HistoryTab({ device }: { device: DeviceSummary }) {
  const { value: numbers = [], error } = useSubscription(api.history.watchNumbers, { id: device.id });
  const [key, setKey] = useState<string>();
  const chosen = numbers.find((each) => each.key === key) ?? numbers[0];
  const choice = numbers.length > 1 && (
    <select
      className="number-choice"
      aria-label="Number"
      value={chosen?.key}
      onChange={({ target }) => setKey(target.value)}
    >
      {numbers.map((each) => (
        <option key={each.key} value={each.key}>
          {nameOf(each)}
        </option>
      ))}
    </select>
  );
  return (
    <>
      <Problem error={error} />
      {chosen && (
        <Card title={choice ? "Numbers" : nameOf(chosen)} tools={choice}>
          <div className="row history-chart">
            <NumberHistory device={device} entity={chosen} />
          </div>
        </Card>
      )}
      <div>
        <div className="card-heading">
          <h2>Notifications, alerts and events</h2>
          <ClearButton device={device} />
        </div>
        <HistoryLog id={device.id} />
      </div>
    </>
  );
}

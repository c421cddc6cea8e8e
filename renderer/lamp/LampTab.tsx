import { TriangleAlert } from "lucide-react";
import type { DeviceSummary, LampView } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Loaded } from "../device/Loaded.tsx";
import { noticeFailure } from "../stores/notices.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card, Fact } from "../ui/Card.tsx";
import { ColorCard } from "./ColorCard.tsx";
import { EffectsCard } from "./EffectsCard.tsx";
import { PowerCard } from "./PowerCard.tsx";
import type { RunCommand } from "./types.ts";
import { useLight } from "./use-light.ts";

export function LampTab({ device }: { device: DeviceSummary }) {
  const lamp = useSubscription(api.lamp.watch, { id: device.id });
  const run: RunCommand = (command) => api.lamp.run({ id: device.id, command });
  return (
    <Loaded device={device} query={lamp}>
      {(view) => <Lamp view={view} run={run} />}
    </Loaded>
  );
}

function Lamp({ view, run }: { view: LampView; run: RunCommand }) {
  const { features, faults, facts } = view;
  const [light, change] = useLight(view.light, run);
  return (
    <>
      <PowerCard view={view} light={light} change={change} />
      <ColorCard features={features} light={light} change={change} />
      {features.hasEffects && <EffectsCard view={view} run={run} />}
      {faults.length > 0 && (
        <Card title="Faults">
          {faults.map((fault) => (
            <ActionRow
              key={fault}
              icon={<TriangleAlert className="lamp-fault" />}
              title={`Fault ${fault}`}
              hint="The maker's manual says what this code means."
            >
              <Button
                aria-label={`Clear fault ${fault}`}
                onClick={() => void noticeFailure(run({ kind: "clear-fault", fault }))}
              >
                Clear
              </Button>
            </ActionRow>
          ))}
        </Card>
      )}
      {facts.length > 0 && (
        <Card title="Details">
          <dl>
            {facts.map(({ label, value }) => (
              <Fact key={label} label={label}>
                {value}
              </Fact>
            ))}
          </dl>
        </Card>
      )}
    </>
  );
}

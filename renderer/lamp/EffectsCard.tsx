import { Activity, Sunrise, Sunset } from "lucide-react";
import { useState } from "react";
import type { LampView } from "../../core/api/types.ts";
import { noticeFailure, showNotice } from "../stores/notices.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import type { RunCommand } from "./types.ts";

const FADES = { "3 seconds": 3_000, "30 seconds": 30_000, "5 minutes": 300_000, "30 minutes": 1_800_000 };
const COUNTS = { Once: 1, "3 times": 3, "10 times": 10 };
const PULSE_PERIOD_MS = 1_000;

export function EffectsCard({ view: { light, fade }, run }: { view: LampView; run: RunCommand }) {
  const [ms, setMs] = useState(FADES["3 seconds"]);
  const [count, setCount] = useState(COUNTS["3 times"]);
  const opposite = { on: !light.on };
  const fadeLabel = light.on ? "Fade out" : "Fade in";
  const startFade = () => noticeFailure(run({ kind: "fade", to: opposite, ms }));
  const cancelFade = () => noticeFailure(run({ kind: "change", to: { on: !fade?.to.on } }));
  const pulse = async () => {
    const { ok } = await noticeFailure(
      run({ kind: "pulse", to: opposite, periodMs: PULSE_PERIOD_MS, count }),
    );
    if (ok) showNotice("success", "The lamp is pulsing.");
  };
  return (
    <Card title="Effects">
      <ActionRow title="Fade" hint="Runs without the app.">
        <Choice label="Length of the fade" options={FADES} value={ms} onChange={setMs} />
        <Button
          className="lamp-effect"
          icon={!fade && (light.on ? <Sunset /> : <Sunrise />)}
          onClick={() => void (fade ? cancelFade() : startFade())}
        >
          {fade ? "Cancel fade" : fadeLabel}
        </Button>
      </ActionRow>
      <ActionRow title="Pulse" hint="Shows which lamp this is.">
        <Choice label="Number of pulses" options={COUNTS} value={count} onChange={setCount} />
        <Button className="lamp-effect" icon={<Activity />} onClick={() => void pulse()}>
          Pulse
        </Button>
      </ActionRow>
    </Card>
  );
}

interface ChoiceProps {
  label: string;
  options: Record<string, number>;
  value: number;
  onChange(value: number): void;
}

function Choice({ label, options, value, onChange }: ChoiceProps) {
  return (
    <select
      className="lamp-effect"
      aria-label={label}
      value={value}
      onChange={({ target }) => onChange(+target.value)}
    >
      {Object.entries(options).map(([name, option]) => (
        <option key={name} value={option}>
          {name}
        </option>
      ))}
    </select>
  );
}

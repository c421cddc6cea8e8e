import { Lightbulb } from "lucide-react";
import type { CSSProperties } from "react";
import type { LampView } from "../../core/api/types.ts";
import { cssColor } from "./colors.ts";
import { LightSlider } from "./LightSlider.tsx";
import type { Light } from "./types.ts";
import type { ChangeLight } from "./use-light.ts";

/** For a lamp that does not say which white it gives. */
const PLAIN_WHITE = 3_000;

export function PowerCard({ view, light, change }: { view: LampView; light: Light; change: ChangeLight }) {
  const { features, fade, watts, lumens } = view;
  const goal = { ...light, ...fade?.to };
  const color = cssColor({
    hue: goal.hue,
    saturation: features.hasColor ? goal.saturation : 0,
    kelvin: features.whites ? goal.kelvin : PLAIN_WHITE,
  });
  const glow = goal.on ? 0.35 + 0.65 * (features.dims ? goal.brightness / 100 : 1) : 0;
  const fadingText = goal.on ? "Fading in…" : "Fading out…";
  const steadyText = light.on ? "On" : "Off";
  const readings = [lumens !== undefined && `${lumens} lm`, watts !== undefined && `${watts.toFixed(1)} W`];
  return (
    <section aria-label="Light" className="card lamp-power">
      <div
        className="lamp-stage"
        style={{ "--light": color, "--glow": glow, "--fade": `${fade?.ms ?? 200}ms` } as CSSProperties}
      >
        <Lightbulb />
      </div>
      <div className="lamp-main">
        <div className="lamp-switch">
          <div className="grow">
            <div className="lamp-state" role="status" aria-label="State">
              {fade ? fadingText : steadyText}
            </div>
            <div className="muted">{readings.filter(Boolean).join(" · ")}</div>
          </div>
          <input
            type="checkbox"
            role="switch"
            aria-label="Power"
            checked={light.on}
            onChange={({ target }) => change({ on: target.checked })}
          />
        </div>
        {features.dims && (
          <LightSlider
            label="Brightness"
            value={light.brightness}
            unit="%"
            max={100}
            isIdle={!light.on}
            colorAt={(percent) => `color-mix(in srgb, ${color} ${percent}%, #26282e)`}
            onChange={(brightness) => change({ on: true, brightness })}
          />
        )}
      </div>
    </section>
  );
}

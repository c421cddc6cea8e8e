import { Card } from "../ui/Card.tsx";
import { cssColor } from "./colors.ts";
import { LightSlider } from "./LightSlider.tsx";
import type { Features, Light } from "./types.ts";
import type { ChangeLight } from "./use-light.ts";

const WHITES = { Candlelight: 2_200, "Warm white": 2_700, "Neutral white": 4_000, Daylight: 6_500 };
const HUES = {
  Red: 0,
  Orange: 30,
  Yellow: 55,
  Green: 125,
  Turquoise: 175,
  Blue: 225,
  Violet: 275,
  Pink: 320,
};
const KELVIN_STEP = 50;

interface ColorCardProps {
  features: Features;
  light: Light;
  change: ChangeLight;
}

export function ColorCard({ features: { hasColor, whites }, light, change }: ColorCardProps) {
  if (!hasColor && !whites) return null;
  const isWhite = !hasColor || light.saturation === 0;
  const white = (kelvin: number): Partial<Light> => (hasColor ? { kelvin, saturation: 0 } : { kelvin });
  const colorOf = (to: Partial<Light>) => cssColor({ ...light, saturation: 0, ...to });
  const choose: ChangeLight = (to) => change({ on: true, ...to });
  const swatches = [
    ...Object.entries(WHITES)
      .filter(([, kelvin]) => whites && kelvin >= whites.min && kelvin <= whites.max)
      .map(([name, kelvin]) => ({ name, to: white(kelvin), isChosen: isWhite && light.kelvin === kelvin })),
    ...Object.entries(hasColor ? HUES : {}).map(([name, hue]) => ({
      name,
      to: { hue, saturation: 100 },
      isChosen: light.saturation === 100 && light.hue === hue,
    })),
  ];
  return (
    <Card title="Colour">
      {swatches.length > 0 && (
        <div className="row lamp-swatches">
          {swatches.map(({ name, to, isChosen }) => (
            <button
              key={name}
              type="button"
              className={"kelvin" in to ? "white" : "color"}
              title={name}
              aria-label={name}
              aria-pressed={isChosen}
              style={{ background: colorOf(to) }}
              onClick={() => choose(to)}
            />
          ))}
        </div>
      )}
      <div className="row lamp-sliders">
        {whites && (
          <LightSlider
            label="White"
            value={light.kelvin}
            unit=" K"
            {...whites}
            step={KELVIN_STEP}
            isIdle={!isWhite}
            colorAt={(kelvin) => colorOf({ kelvin })}
            onChange={(kelvin) => choose(white(kelvin))}
          />
        )}
        {hasColor && (
          <>
            <LightSlider
              label="Hue"
              value={light.hue}
              unit="°"
              max={360}
              isIdle={isWhite}
              colorAt={(hue) => colorOf({ hue, saturation: 100 })}
              // The hue of white would change nothing that can be seen.
              onChange={(hue) => choose(isWhite ? { hue, saturation: 100 } : { hue })}
            />
            <LightSlider
              label="Saturation"
              value={light.saturation}
              unit="%"
              max={100}
              colorAt={(saturation) => colorOf({ saturation })}
              onChange={(saturation) => choose({ saturation })}
            />
          </>
        )}
      </div>
    </Card>
  );
}

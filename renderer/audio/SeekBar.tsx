import { useState, type CSSProperties } from "react";
import { noticeFailure } from "../stores/notices.ts";
import { clockTime } from "../ui/words.ts";

const KEY_STEPS_MS: Record<string, number> = {
  ArrowLeft: -5_000,
  ArrowDown: -5_000,
  ArrowRight: 5_000,
  ArrowUp: 5_000,
};

interface SeekBarProps {
  positionMs: number;
  durationMs?: number;
  isDisabled?: boolean;
  onSeek(positionMs: number): Promise<void>;
}

/** A drag seeks once, when it is let go. */
export function SeekBar({ positionMs, durationMs = 0, isDisabled, onSeek }: SeekBarProps) {
  const [drag, setDrag] = useState<{ ms?: number }>();
  const shownMs = drag?.ms ?? positionMs;
  const seek = (ms: number) => noticeFailure(onSeek(ms), "seek");
  const drop = () => {
    if (drag?.ms === undefined) setDrag(undefined);
    else void seek(drag.ms).then(() => setDrag(undefined));
  };
  return (
    <div className="seek-bar">
      <span className="figure">{clockTime(shownMs)}</span>
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={`${clockTime(shownMs)} of ${clockTime(durationMs)}`}
        max={Math.ceil(durationMs)}
        value={Math.round(shownMs)}
        disabled={isDisabled || durationMs === 0}
        style={{ "--filled": `${(100 * shownMs) / (durationMs || Infinity)}%` } as CSSProperties}
        onPointerDown={() => setDrag({})}
        onPointerUp={drop}
        onPointerCancel={() => setDrag(undefined)}
        onChange={({ target }) => {
          if (drag) setDrag({ ms: target.valueAsNumber });
          else void seek(target.valueAsNumber);
        }}
        onKeyDown={(event) => {
          const step = KEY_STEPS_MS[event.key];
          if (step === undefined) return;
          event.preventDefault();
          void seek(positionMs + step);
        }}
      />
      <span className="figure">{clockTime(durationMs)}</span>
    </div>
  );
}

/** In place of the bar, for what has no end. */
export function LiveTime({ positionMs, isOn }: { positionMs: number; isOn: boolean }) {
  return (
    <span className="live-time">
      <span className="pill">
        <span className={isOn ? "dot on-air" : "dot"} />
        Live
      </span>
      <span className="figure">{clockTime(positionMs)}</span>
    </span>
  );
}

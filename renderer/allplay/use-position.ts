import { useEffect, useState } from "react";
import type { SpeakerView } from "../../core/api/types.ts";

const TICK_MS = 250;

/** A speaker tells its position only at a change, so the page counts on from there. */
export function usePosition({ phase, positionMs, positionAt, nowPlaying }: SpeakerView): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    if (phase !== "playing") return;
    const timer = setInterval(() => setNow(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, [phase]);
  const elapsedMs = phase === "playing" ? Math.max(now - positionAt, 0) : 0;
  return Math.min(positionMs + elapsedMs, nowPlaying?.durationMs ?? Infinity);
}

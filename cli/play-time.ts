/** Such as `1:05 / 3:20`. A stream has no duration. */
export function playTime(positionMs: number, durationMs: number | undefined): string {
  return durationMs ? `${minutesOf(positionMs)} / ${minutesOf(durationMs)}` : minutesOf(positionMs);
}

function minutesOf(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

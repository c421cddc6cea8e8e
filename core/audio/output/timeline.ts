/** About 4 ms: long enough not to click, too short to be heard as a fade. */
export const FADE_FRAMES = 192;
const FULL_SCALE = 32_768;

/** Audio without a gap. */
interface Span {
  start: number;
  end: number;
  isCut: boolean;
  pieces: { readonly start: number; readonly samples: Int16Array }[];
}

/** Audio by its place in stream time, counted in frames. It fades into and out of each silence. */
export class Timeline {
  #spans: Span[] = [];

  constructor(readonly channels: number) {}

  get end(): number {
    return this.#spans.at(-1)?.end ?? -Infinity;
  }

  /** What lies before `earliest` has been played as it was, so any of the new audio there is left out. */
  add(samples: Int16Array, wantedStart: number, earliest: number): void {
    const last = this.#spans.at(-1);
    const frames = samples.length / this.channels;
    // Times that are rounded to frames can be one apart.
    const follows = last && !last.isCut && Math.abs(wantedStart - last.end) <= 1;
    if (follows && last.end - FADE_FRAMES >= earliest) {
      last.pieces.push({ start: last.end, samples });
      last.end += frames;
      return;
    }
    const start = Math.max(wantedStart, earliest, this.end);
    const end = wantedStart + frames;
    if (end > start) {
      this.#spans.push({ start, end, isCut: false, pieces: [{ start: wantedStart, samples }] });
    }
  }

  cut(at: number): void {
    this.#spans = this.#spans.filter(({ start }) => start < at);
    const last = this.#spans.at(-1);
    if (!last || last.end <= at) return;
    last.end = at;
    last.isCut = true;
    last.pieces = last.pieces.filter(({ start }) => start < at);
  }

  forget(before: number): void {
    this.#spans = this.#spans.filter(({ end }) => end > before);
    const [first] = this.#spans;
    while (first?.pieces[1] && first.pieces[1].start <= before) {
      first.start = first.pieces[1].start;
      first.pieces.shift();
    }
  }

  isSilent(from: number, to: number): boolean {
    return !this.#spans.some(({ start, end }) => start < to && end > from);
  }

  /** Fills the array with interleaved samples between -1 and 1. */
  read(from: number, into: Float32Array): void {
    const { channels } = this;
    const to = from + into.length / channels;
    into.fill(0);
    for (const span of this.#spans) {
      for (const { start, samples } of span.pieces) {
        if (start >= to) return;
        const first = Math.max(from, start, span.start);
        const count = Math.min(to, start + samples.length / channels, span.end) - first;
        if (count <= 0) continue;
        // Frame numbers are too large for quick arithmetic, so the loop counts from `first`.
        const source = ((first - start) * channels) | 0;
        const target = ((first - from) * channels) | 0;
        const sinceStart = first - span.start + 1;
        const untilEnd = span.end - first;
        for (let frame = 0, at = 0; frame < count; frame++) {
          const scale =
            Math.min(sinceStart + frame, untilEnd - frame, FADE_FRAMES) / FADE_FRAMES / FULL_SCALE;
          for (let channel = 0; channel < channels; channel++, at++) {
            into[target + at] = (samples[source + at] ?? 0) * scale;
          }
        }
      }
    }
  }
}

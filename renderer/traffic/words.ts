import type { TrafficKind, TrafficRow } from "../../core/api/types.ts";

export const KIND_LABELS: Record<TrafficKind, string> = {
  call: "Call",
  return: "Reply",
  error: "Error",
  signal: "Signal",
  mdns: "mDNS",
  "name-service": "NS",
  greeting: "Link",
  closed: "Link",
};

export const peerOf = ({ aliases, address }: TrafficRow, names: ReadonlyMap<string, string>): string =>
  aliases.map((alias) => names.get(alias)).find(Boolean) ?? address;

export const timeOfDay = new Intl.DateTimeFormat(undefined, {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
  hourCycle: "h23",
}).format;

export function duration(ms: number): string {
  return ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** Each line has its offset, its bytes, and those as ASCII. */
export function hexDump(hex: string, perLine: number): string {
  const bytes = hex.match(/../g) ?? [];
  return Array.from({ length: Math.ceil(bytes.length / perLine) }, (_, index) => {
    const line = bytes.slice(index * perLine, (index + 1) * perLine);
    const text = String.fromCharCode(...line.map((byte) => parseInt(byte, 16))).replace(/[^ -~]/g, "·");
    const offset = (index * perLine).toString(16).padStart(4, "0");
    return `${offset}  ${line.join(" ").padEnd(perLine * 3)} ${text}`;
  }).join("\n");
}

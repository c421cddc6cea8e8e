// The history at its limits: its memory, its files, and the time to write, read and search them.
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { eventEntry } from "../core/controller/history/entries.ts";
import { EventLog, MAX_ENTRIES } from "../core/controller/history/event-log.ts";
import { HistoryFiles } from "../core/controller/history/files.ts";
import { MAX_SERIES, NumberStore } from "../core/controller/history/number-store.ts";
import { RESOLUTIONS, SpanList } from "../core/controller/history/span-list.ts";
import { systemClock } from "../core/net/clock.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

function heapMb(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed / 1e6;
}

async function msFor(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

/** Of a number that never stands still. */
function fullList(resolution): string {
  const list = new SpanList(resolution);
  const now = Date.now();
  for (let from = now - 2 * resolution.lengthMs; from < now; from += resolution.stepMs) {
    list.add(from, from + resolution.stepMs, Math.random());
  }
  return list.encode();
}

async function measure(seriesCount: number, entryCount: number, argumentLength: number) {
  const lists = Object.entries(RESOLUTIONS).map(([range, resolution]) => [range, fullList(resolution)]);
  const originOf = (at: number) => ({ device: `device ${at % 32}`, host: "" });
  const before = heapMb();
  const numbers = new NumberStore(systemClock);
  const head = { label: "Power", latest: 0, latestAt: Date.now(), ...Object.fromEntries(lists) };
  numbers.restore(
    Array.from({ length: seriesCount }, (_, at) => ({ ...head, ...originOf(at), key: `${at}` })),
  );
  const log = new EventLog();
  for (let at = 0; at < entryCount; at++) {
    const text = String(at).padEnd(argumentLength, "é ");
    const occurrence = { time: Date.now(), count: 1, args: { first: text, second: text } };
    log.add(eventEntry(originOf(at), "Doorbell", { key: "rang", label: "Rang" }, occurrence));
  }
  const firstSearchMs = await msFor(() => log.search({ text: "door 77" }));
  const searchMs = await msFor(() => log.search({ text: "door 78" }));
  const memoryMb = heapMb() - before;

  const folder = mkdtempSync(join(tmpdir(), "joynery-history-"));
  try {
    const files = new HistoryFiles(folder, console.error);
    const write = () => Promise.all([files.writeNumbers(numbers.toStored()), files.writeLog(log.all)]);
    await write();
    const writeMs = await msFor(write);
    const loadMs = await msFor(async () => {
      const { series, entries } = await files.read();
      new NumberStore(systemClock).restore(series);
      new EventLog().restore(entries);
    });
    const sizes = readdirSync(folder).map((name) => [
      `${name} MB`,
      +(statSync(join(folder, name)).size / 1e6).toFixed(1),
    ]);
    return {
      "heap MB": +memoryMb.toFixed(1),
      ...Object.fromEntries(sizes),
      writeMs,
      loadMs,
      firstSearchMs,
      searchMs,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

console.table({
  "30 busy numbers, 1,000 entries": await measure(30, 1_000, 10),
  "at the limits": await measure(MAX_SERIES, MAX_ENTRIES, 490),
});

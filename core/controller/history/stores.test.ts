import fc from "fast-check";
import { expect, test } from "vitest";
import { FakeClock } from "../../testing/fake-clock.ts";
import { Alerts } from "./alerts.ts";
import { eventEntry, notificationEntry } from "./entries.ts";
import { EventLog, MAX_ENTRIES, MAX_ENTRIES_PER_DEVICE } from "./event-log.ts";
import { MAX_SERIES, MAX_SERIES_PER_DEVICE, NumberStore } from "./number-store.ts";
import { RESOLUTIONS, SpanList } from "./span-list.ts";

const MINUTE = 60_000;
const DAY = 1_440 * MINUTE;
const METER = { device: "meter", host: "a" };
const number = (value, key = "power", unit = "W") => ({ type: "number", key, label: key, value, unit });

test("spans are in order and bounded, hold every value, and come back from their encoding", () => {
  const step = fc.record({
    gapMs: fc.constantFrom(0, 0, 0, 9_000, 70_000),
    ms: fc.nat(50_000),
    value: fc.nat(3),
  });
  const holds = (steps) => {
    const list = new SpanList(RESOLUTIONS.hour);
    let now = 0;
    const added = steps.map(({ gapMs, ms, value }) => {
      const from = now + gapMs;
      now = from + ms;
      list.add(from, now, value);
      return { from, value };
    });
    const spans = list.between(now - 60 * MINUTE, now);
    expect(list.between(-1, now).length).toBeLessThanOrEqual(121);
    expect(spans.every(({ min, mean, max }) => min <= mean && mean <= max)).toBe(true);
    expect(spans.every(({ from }, at) => at === 0 || from >= spans[at - 1].to)).toBe(true);
    const isHeld = ({ from, value }) =>
      spans.some((span) => span.from <= from && from <= span.to && span.min <= value && value <= span.max);
    expect(added.filter(({ from }) => from > now - 60 * MINUTE).every(isHeld)).toBe(true);

    const copy = new SpanList(RESOLUTIONS.hour);
    copy.load(list.encode());
    expect(copy.between(-1, now)).toEqual(list.between(-1, now));
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 400, size: "max" }), holds), { seed: 19, numRuns: 40 });
});

test("a spike of a moment is in the week's chart days later, and the mean is by time", () => {
  const list = new SpanList(RESOLUTIONS.week);
  list.add(0, 15 * MINUTE, 100);
  list.add(15 * MINUTE, 15 * MINUTE, 3_000);
  list.add(15 * MINUTE, 6 * DAY, 20);
  expect(list.between(0, 6 * DAY)).toEqual([
    { from: 0, to: 60 * MINUTE, min: 20, max: 3_000, mean: 40 },
    { from: 60 * MINUTE, to: 6 * DAY, min: 20, max: 20, mean: 20 },
  ]);
});

test("sleep is a gap, and a clock that is years wrong for a while loses nothing", async () => {
  const clock = new FakeClock();
  const store = new NumberStore(clock);
  const start = clock.wallTime();
  const minutes = () =>
    store
      .read("meter", "power", "hour")
      .spans.map(({ from, to, max }) => [(from - start) / MINUTE, (to - start) / MINUTE, max]);
  store.record(METER, [number(1)]);
  await clock.advance(5 * MINUTE);
  clock.suspend(10 * MINUTE);
  await clock.advance(5 * MINUTE);
  const before = [
    [0, 4.5, 1],
    [15, 20, 1],
  ];
  expect(minutes()).toEqual(before);

  for (const jumpMs of [-10_000 * DAY, 20_000 * DAY, -10_000 * DAY]) {
    clock.suspend(jumpMs);
    await clock.advance(MINUTE);
  }
  expect(minutes()).toEqual([...before, [22, 23, 1]]);

  store.record(METER, []);
  await clock.advance(MINUTE);
  expect(clock.pendingTimers).toBe(0);
});

test("a host that invents numbers and devices pushes out only its own", () => {
  const store = new NumberStore(new FakeClock());
  store.record(METER, [number(7)]);
  const many = (prefix) => Array.from({ length: 100 }, (_, at) => number(at, `${prefix}${at}`));
  for (const prefix of ["a", "b", "c"]) store.record({ device: "rogue", host: "b" }, many(prefix));
  expect(store.list("rogue")).toHaveLength(MAX_SERIES_PER_DEVICE);
  for (let at = 0; at < 20; at++) store.record({ device: `rogue ${at}`, host: "b" }, many("a"));
  store.record({ device: "late", host: "c" }, [number(8)]);

  expect(store.toStored()).toHaveLength(MAX_SERIES);
  expect(["meter", "late"].map((id) => store.read(id, "power", "hour").latest)).toEqual([7, 8]);

  store.record(METER, [number(0.5, "power", "kW")]);
  expect(store.read("meter", "power", "hour")).toMatchObject({ unit: "kW", min: 0.5, max: 0.5 });
  store.close();
});

test("a flood pushes out only its own entries, and no entry is large", () => {
  const log = new EventLog();
  const long = "x".repeat(100_000);
  const many = Object.fromEntries(Array.from({ length: 100 }, (_, at) => [`${at} ${long}`, long]));
  const notification = { appId: long, id: 1, sender: ":a.1", deviceName: long, type: "info", receivedAt: 0 };
  const entity = { key: long, label: long };
  log.add(notificationEntry(METER, { ...notification, texts: many }));
  log.add(eventEntry(METER, long, entity, { time: 0, count: 1, args: many }));
  expect(JSON.stringify(log.all).length).toBeLessThan(3_000);

  const flood = (origin) => {
    const entry = eventEntry(origin, "Rogue", { key: "k", label: "Rang" }, { time: 0, count: 1, args: {} });
    for (let at = 0; at < 600; at++) log.add(entry);
  };
  flood(METER);
  expect(log.search({ id: "meter" }).total).toBe(MAX_ENTRIES_PER_DEVICE + 1);
  for (let at = 0; at < 12; at++) flood({ device: `rogue ${at}`, host: "b" });
  expect(log.search({}).total).toBe(MAX_ENTRIES);
  expect(log.search({ id: "meter" }).total).toBe(MAX_ENTRIES_PER_DEVICE + 1);
});

test("a host with many alerts leaves room for another's, and an alert that cannot be read stays", () => {
  const alerts = new Alerts(new FakeClock(), new EventLog());
  const observe = (id, host, count, knowsAlerts = true) => {
    const device = { id, source: { host }, announcement: { busName: id, fields: new Map() } };
    const raised = Array.from({ length: count }, (_, at) => ({ key: `${at}`, severity: "fault", text: "" }));
    alerts.follow({ device, state: { alerts: raised }, knowsAlerts });
  };
  const countOf = (id) => alerts.all.filter(({ alert }) => alert.device === id).length;
  for (let at = 0; at < 12; at++) observe(`rogue ${at}`, "b", 100);
  observe("smoke", "a", 1);
  observe("rogue 12", "b", 100);
  observe("smoke", "a", 0, false);
  expect([alerts.all.length, countOf("rogue 1"), countOf("smoke")]).toEqual([500, 50, 1]);
});

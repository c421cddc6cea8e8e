import { getOrCreate, own } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { HostShares } from "../../base/host-shares.ts";
import { searchable, searchWords } from "../../base/searchable.ts";
import { bestLanguage } from "../../services/about/language.ts";
import type { Json } from "../../wire/json-values.ts";
import type { StoredAlert, StoredEntry } from "./files.ts";
import type { HistoryEntry, HistoryPage, HistoryQuery } from "./views.ts";

export const MAX_ENTRIES = 5_000;
/** Counted for each kind, so that a device's events do not push out its alerts. */
export const MAX_ENTRIES_PER_DEVICE = 500;
const PAGE_SIZE = 50;

type Unnumbered<Entry> = Entry extends unknown ? Omit<Entry, "number"> : never;
export type NewEntry = Unnumbered<StoredEntry>;

/** With the host, as another could claim a device's ids. */
const quotaOf = ({ host, device, kind }: StoredEntry): string => `${host} ${device} ${kind}`;

/** The notifications, alerts and events that there have been, in memory. */
export class EventLog {
  readonly changed = new Emitter();
  /** Oldest first. */
  readonly #entries = new Set<StoredEntry>();
  readonly #byHost = new HostShares<StoredEntry>();
  readonly #byQuota = new Map<string, Set<StoredEntry>>();
  readonly #searched = new WeakMap<StoredEntry, string>();
  #lastNumber = 0;

  get all(): StoredEntry[] {
    return [...this.#entries];
  }

  add(entry: NewEntry): void {
    this.#insert({ ...entry, number: this.#lastNumber + 1 });
    this.changed.emit();
  }

  has(kind: StoredEntry["kind"], key: string): boolean {
    return this.all.some((entry) => entry.kind === kind && entry.key === key);
  }

  /** Those that have not been seen to clear. */
  get openAlerts(): StoredAlert[] {
    return this.all
      .filter((entry) => entry.kind === "alert")
      .filter((entry) => entry.clearedAt === undefined);
  }

  amendAlert(key: string, change: Pick<StoredAlert, "clearedAt" | "isDismissed">): void {
    const entry = this.openAlerts.find((each) => each.key === key);
    if (!entry) return;
    Object.assign(entry, change);
    this.changed.emit();
  }

  search({
    text = "",
    id,
    kind,
    before = Infinity,
    limit = PAGE_SIZE,
    languages = [],
  }: HistoryQuery): HistoryPage {
    const words = searchWords(text).filter(Boolean);
    const matches = this.all
      .filter((entry) => entry.device === (id ?? entry.device) && entry.kind === (kind ?? entry.kind))
      .filter((entry) => words.every((word) => this.#searchedText(entry).includes(word)));
    const earlier = matches.filter(({ number }) => number < before).reverse();
    const entries = earlier.slice(0, limit).map((entry) => viewOf(entry, languages));
    return {
      entries,
      total: matches.length,
      next: earlier.length > limit ? entries.at(-1)?.number : undefined,
    };
  }

  /** Without a device, of all. */
  clear(device?: string): void {
    const cleared = this.all.filter((entry) => device === undefined || entry.device === device);
    for (const entry of cleared) this.#delete(entry);
    if (cleared.length > 0) this.changed.emit();
  }

  /** What it has already counts as newer. */
  restore(stored: readonly StoredEntry[]): void {
    const newer = this.all;
    for (const entry of newer) this.#delete(entry);
    for (const entry of [...stored, ...newer]) {
      this.#insert({ ...entry, number: Math.max(entry.number, this.#lastNumber + 1) });
    }
  }

  #insert(entry: StoredEntry): void {
    const siblings = getOrCreate(this.#byQuota, quotaOf(entry), () => new Set());
    siblings.add(entry);
    this.#entries.add(entry);
    this.#byHost.add(entry, entry.host);
    this.#lastNumber = entry.number;
    if (siblings.size > MAX_ENTRIES_PER_DEVICE) this.#delete(siblings.values().next().value);
    if (this.#entries.size > MAX_ENTRIES) this.#delete(this.#byHost.oldestOfLargest());
  }

  #delete(entry: StoredEntry | undefined): void {
    if (!entry) return;
    const siblings = this.#byQuota.get(quotaOf(entry));
    siblings?.delete(entry);
    if (siblings?.size === 0) this.#byQuota.delete(quotaOf(entry));
    this.#entries.delete(entry);
    this.#byHost.delete(entry);
  }

  #searchedText(entry: StoredEntry): string {
    return getOrCreate(this.#searched, entry, () => searchable([entry.source, ...wordsOf(entry)].join(" ")));
  }
}

function wordsOf(entry: StoredEntry): string[] {
  switch (entry.kind) {
    case "notification":
      return [entry.type, ...Object.values(entry.texts)];
    case "alert":
      return [entry.severity, entry.text];
    case "event":
      return [entry.text, ...Object.entries(entry.args).flat()];
  }
}

function viewOf(entry: StoredEntry, languages: readonly string[]): HistoryEntry {
  const { number, time, device, source } = entry;
  const common = { number, time, device, source };
  switch (entry.kind) {
    case "notification": {
      const { kind, type, texts } = entry;
      return { ...common, kind, type, text: own(texts, bestLanguage(languages, Object.keys(texts))) ?? "" };
    }
    case "alert": {
      const { kind, severity, text, clearedAt } = entry;
      return { ...common, kind, severity, text, clearedAt };
    }
    case "event": {
      const { kind, key, text, count } = entry;
      const args = Object.entries(entry.args).map(([name, json]) => [name, parseArgument(json)] as const);
      return { ...common, kind, key, text, count, args: Object.fromEntries(args) };
    }
  }
}

/** One that was cut short is given as text. */
function parseArgument(json: string): Json {
  try {
    return JSON.parse(json) as Json;
  } catch {
    return json;
  }
}

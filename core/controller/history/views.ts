// The history as clients see it. This file has only types.
import type { DeviceAlert } from "../../drivers/entity.ts";
import type { NotificationType } from "../../services/notification/interfaces.ts";
import type { Json } from "../../wire/json-values.ts";

export type HistoryRange = "hour" | "day" | "week";

/** What a number was from one time to another, in Unix milliseconds. */
export interface HistorySpan {
  readonly from: number;
  readonly to: number;
  readonly min: number;
  readonly max: number;
  /** Weighted by time. */
  readonly mean: number;
}

/** A number entity that has a history. */
export interface RecordedNumber {
  readonly key: string;
  readonly label: string;
  readonly group?: string;
  readonly unit?: string;
}

export interface NumberHistory {
  /** The times that were asked for, in Unix milliseconds. */
  readonly from: number;
  readonly to: number;
  /** Of the spans. What was recorded in another unit or scale is left out. */
  readonly unit?: string;
  /** Oldest first. Where one starts later than the one before it ends, the number was not known. */
  readonly spans: readonly HistorySpan[];
  /** These three are left out if there are no spans. */
  readonly min?: number;
  readonly max?: number;
  readonly latest?: number;
  /** The number is known now, and is being recorded. */
  readonly isRecording: boolean;
}

export type HistoryKind = "notification" | "alert" | "event";

export type HistoryEntry = {
  /** A later entry has a greater one, whatever the clock did. */
  readonly number: number;
  /** Unix milliseconds. */
  readonly time: number;
  /** The id of its device, which may not be listed. */
  readonly device: string;
  /** The device's name at that time. */
  readonly source: string;
  readonly text: string;
} & (
  | { readonly kind: "notification"; readonly type: NotificationType }
  | {
      readonly kind: "alert";
      readonly severity: DeviceAlert["severity"];
      /** When it was first seen to be over. */
      readonly clearedAt?: number;
    }
  | {
      readonly kind: "event";
      readonly key: string;
      /** More than 1 if it happened several times in quick succession. `args` are then the last's. */
      readonly count: number;
      readonly args: Readonly<Record<string, Json>>;
    }
);

export interface HistoryQuery {
  /** Every word must be in the entry. Case, accents and punctuation do not count. */
  readonly text?: string;
  /** Of one device. */
  readonly id?: string;
  readonly kind?: HistoryKind;
  /** The `next` of the page before. */
  readonly before?: number;
  /** 50 unless given. */
  readonly limit?: number;
  /** The reader's, best first. */
  readonly languages?: readonly string[];
}

export interface HistoryPage {
  /** Newest first. */
  readonly entries: readonly HistoryEntry[];
  /** How many match, on all pages. */
  readonly total: number;
  /** Left out on the last page. */
  readonly next?: number;
}

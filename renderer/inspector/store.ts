import type { MemberAddress, Observation } from "../../core/api/types.ts";
import { createSessionStore } from "../stores/session-store.ts";

const MAX_LOG_ENTRIES = 200;
const MAX_SHOWN_LENGTH = 2_000;

export interface LogEntry {
  readonly number: number;
  readonly time: number;
  readonly address: MemberAddress;
  readonly text: string;
}

interface Inspection {
  readonly path?: string;
  readonly watched: readonly MemberAddress[];
  /** The newest first. */
  readonly log: readonly LogEntry[];
  /** How many entries the log has had, with those that it no longer holds. */
  readonly total: number;
  /** Rises when the device is unlocked, so that all that was refused is asked for again. */
  readonly unlocks: number;
}

const FRESH: Inspection = { watched: [], log: [], total: 0, unlocks: 0 };

const useInspections = createSessionStore<Record<string, Inspection | undefined>>(() => ({}));

export function useInspection<T>(id: string, select: (inspection: Inspection) => T): T {
  return useInspections((all) => select(all[id] ?? FRESH));
}

function update(id: string, change: (inspection: Inspection) => Partial<Inspection>): void {
  useInspections.setState(({ [id]: inspection = FRESH }) => ({
    [id]: { ...inspection, ...change(inspection) },
  }));
}

export const keyOf = (address: MemberAddress): string =>
  [address.path, address.interface, address.kind, address.name].join(" ");

export const includes = (list: readonly MemberAddress[] | undefined, address: MemberAddress): boolean =>
  list?.some((each) => keyOf(each) === keyOf(address)) ?? false;

export const shortened = (text: string): string =>
  text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;

export const textOf = (observation: Observation): string =>
  shortened("value" in observation ? JSON.stringify(observation.value) : observation.problem);

export const timeFormat = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

export const selectObject = (id: string, path: string): void => update(id, () => ({ path }));

export const noteUnlocked = (id: string): void => update(id, ({ unlocks }) => ({ unlocks: unlocks + 1 }));

export const clearLog = (id: string): void => update(id, () => ({ log: [], total: 0 }));

export function setWatched(id: string, address: MemberAddress, isWatched: boolean): void {
  update(id, ({ watched }) => ({
    watched: [...watched.filter((each) => keyOf(each) !== keyOf(address)), ...(isWatched ? [address] : [])],
  }));
}

export function addToLog(
  id: string,
  address: MemberAddress,
  observations: readonly Observation[],
  skipped: number,
): void {
  update(id, ({ log, total }) => {
    const added = observations.map((each, index) => ({
      number: total + skipped + index,
      time: each.time,
      address,
      text: textOf(each),
    }));
    return {
      log: [...added.reverse(), ...log].slice(0, MAX_LOG_ENTRIES),
      total: total + skipped + added.length,
    };
  });
}

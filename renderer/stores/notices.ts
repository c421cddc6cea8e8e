import type { Outcome } from "../../core/app/contract.ts";
import { createHouseStore } from "./house-store.ts";

const MAX_NOTICES = 3;
const SUCCESS_SHOWN_MS = 5_000;

export interface Notice {
  readonly tone: "success" | "info" | "warning" | "error";
  readonly message: string;
  /** The protocol's own words. */
  readonly detail?: string;
  /** What it is about. It replaces an earlier notice on that topic, and can be withdrawn by it. */
  readonly topic?: string;
  /** A button, which also dismisses the notice. */
  readonly action?: { readonly label: string; run(): void };
}

export const useNotices = createHouseStore<{ notices: readonly Notice[] }>(() => ({ notices: [] }));

function drop(isDropped: (notice: Notice) => boolean): void {
  const { notices } = useNotices.getState();
  if (notices.some(isDropped)) useNotices.setState({ notices: notices.filter((each) => !isDropped(each)) });
}

export const dismissNotice = (notice: Notice): void => drop((each) => each === notice);

/** For when its cause has gone. */
export const withdrawNotice = (topic: string): void => drop((each) => each.topic === topic);

/** Only good news leaves by itself, and not while it offers an action. */
export function addNotice(notice: Notice): void {
  if (notice.topic !== undefined) withdrawNotice(notice.topic);
  drop(({ message }) => message === notice.message);
  useNotices.setState(({ notices }) => ({ notices: [...notices, notice].slice(-MAX_NOTICES) }));
  if (notice.tone === "success" && !notice.action) setTimeout(() => dismissNotice(notice), SUCCESS_SHOWN_MS);
}

export function showNotice(tone: Notice["tone"], message: string, detail?: string): void {
  addNotice({ tone, message, detail });
}

/** For requests that have no place of their own to show a failure. A later success on the topic withdraws it. */
export async function noticeFailure<T>(request: Promise<Outcome<T>>, topic?: string): Promise<Outcome<T>> {
  const outcome = await request;
  if (!outcome.ok) {
    const { message, detail } = outcome.error;
    addNotice({ tone: "error", message, detail, topic });
  } else if (topic !== undefined) withdrawNotice(topic);
  return outcome;
}

import type { Outcome } from "../../core/api/protocol.ts";
import type { NoticeEvent } from "../../core/api/types.ts";
import { outcomeOf } from "../api/outcome.ts";
import { createSessionStore, currentSession } from "./session-store.ts";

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

export const useNotices = createSessionStore<{ notices: readonly Notice[] }>(() => ({ notices: [] }));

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

/** The controller's notices are withdrawn by their message. */
export function followNotices(event: NoticeEvent): void {
  if (event.kind === "withdrawn") withdrawNotice(event.message);
  else addNotice({ tone: event.tone, message: event.message, topic: event.message });
}

/** For requests that have no place of their own to show a failure. A later success on the topic withdraws it. */
export async function noticeFailure<T>(request: Promise<T>, topic?: string): Promise<Outcome<T>> {
  const session = currentSession();
  const outcome = await outcomeOf(request);
  if (session.aborted) return outcome;
  if (!outcome.ok) {
    const { message, detail } = outcome.error;
    addNotice({ tone: "error", message, detail, topic });
  } else if (topic !== undefined) withdrawNotice(topic);
  return outcome;
}

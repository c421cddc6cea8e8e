import { create } from "zustand";
import type { Outcome } from "../../core/app/contract.ts";

const MAX_NOTICES = 3;
const SUCCESS_SHOWN_MS = 5_000;

export interface Notice {
  readonly tone: "success" | "info" | "warning" | "error";
  readonly message: string;
}

export const useNotices = create<{ notices: readonly Notice[] }>(() => ({ notices: [] }));

export function dismissNotice(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((each) => each !== notice) }));
}

/** Only good news leaves by itself. */
export function showNotice(tone: Notice["tone"], message: string): void {
  const notice = { tone, message };
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((each) => each.message !== message), notice].slice(-MAX_NOTICES),
  }));
  if (tone === "success") setTimeout(() => dismissNotice(notice), SUCCESS_SHOWN_MS);
}

/** For requests that have no place of their own to show a failure. */
export async function noticeFailure<T>(request: Promise<Outcome<T>>): Promise<Outcome<T>> {
  const outcome = await request;
  if (!outcome.ok) showNotice("error", outcome.error.message);
  return outcome;
}

import { Emitter, type Unsubscribe } from "../base/emitter.ts";

const MAX_WAITING = 8;

export type NoticeTone = "success" | "info" | "warning" | "error";

export type NoticeEvent =
  | { readonly kind: "raised"; readonly tone: NoticeTone; readonly message: string }
  /** What the notice with this message said no longer holds. */
  | { readonly kind: "withdrawn"; readonly message: string };

/** Messages for the person. Some arise while starting, so they wait for the first subscriber. */
export class Notices {
  readonly #events = new Emitter<NoticeEvent>();
  #waiting: NoticeEvent[] | undefined = [];

  raise(tone: NoticeTone, message: string): void {
    const event = { kind: "raised", tone, message } as const;
    if (this.#waiting && this.#waiting.length < MAX_WAITING) this.#waiting.push(event);
    this.#events.emit(event);
  }

  withdraw(message: string): void {
    this.#waiting = this.#waiting?.filter((event) => event.message !== message);
    this.#events.emit({ kind: "withdrawn", message });
  }

  subscribe(listener: (event: NoticeEvent) => void): Unsubscribe {
    const unsubscribe = this.observe(listener);
    this.#waiting = undefined;
    return unsubscribe;
  }

  /** For a log. The person has not seen them by that, so they go on waiting. */
  observe(listener: (event: NoticeEvent) => void): Unsubscribe {
    for (const event of this.#waiting ?? []) listener(event);
    return this.#events.on(listener);
  }
}

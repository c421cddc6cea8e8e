import { Emitter } from "../../base/emitter.ts";
import type { Warn } from "../../base/log.ts";

/** What the person has been told is wrong, by topic, so that it can be withdrawn when its cause has gone. */
export class Problems<Topic> {
  /** A message that no longer holds. */
  readonly ended = new Emitter<string>();
  readonly #messages = new Map<Topic, string>();

  constructor(private readonly warn: Warn) {}

  get topics(): Topic[] {
    return [...this.#messages.keys()];
  }

  get(topic: Topic): string | undefined {
    return this.#messages.get(topic);
  }

  raise(topic: Topic, message: string): void {
    if (this.get(topic) === message) return;
    this.note(topic, message);
    this.warn(message);
  }

  /** For a problem that reaches the person in another way, such as a rejected promise. */
  note(topic: Topic, message: string): void {
    this.end(topic);
    this.#messages.set(topic, message);
  }

  end(topic: Topic): void {
    const message = this.get(topic);
    if (message === undefined) return;
    this.#messages.delete(topic);
    // Two speakers or tracks can have one name.
    if (![...this.#messages.values()].includes(message)) this.ended.emit(message);
  }

  endAll(): void {
    for (const topic of this.topics) this.end(topic);
  }
}

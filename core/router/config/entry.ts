import { JoyneryError } from "../../base/errors.ts";
import type { Warn } from "../../base/log.ts";
import type { XmlTag } from "../../base/xml-file.ts";

/** A tag of a configuration, which can report a problem at its place. */
export class Entry {
  constructor(
    private readonly tag: XmlTag,
    /** A file's path. Tags that come from no file have line 0. */
    readonly source: string,
    private readonly onWarning: Warn,
  ) {}

  get name(): string {
    return this.tag.name;
  }

  get text(): string {
    return this.tag.text.trim();
  }

  get requiredText(): string {
    return this.text || this.fail(`<${this.name}> is empty.`);
  }

  get attributes(): Map<string, string> {
    return new Map(Object.entries(this.tag.attributes).map(([name, value]) => [name, value.trim()]));
  }

  get children(): Entry[] {
    return this.tag.children.map((child) => new Entry(child, this.source, this.onWarning));
  }

  /** A named value that stands at this tag's place. */
  restated(kind: string, name: string, text: string): Entry {
    const tag = { name: kind, line: this.tag.line, attributes: { name }, children: [], text };
    return new Entry(tag, this.source, this.onWarning);
  }

  fail(message: string): never {
    throw configError(located(this.source, this.tag.line, message));
  }

  warn(message: string): void {
    this.onWarning(located(this.source, this.tag.line, message));
  }
}

/** Prefixes a message with its file and line, in the form that editors can jump to. */
export const located = (source: string, line: number, message: string): string =>
  `${source}${line ? `:${line}` : ""}: ${message}`;

export const configError = (message: string): JoyneryError => new JoyneryError("invalid-value", message);

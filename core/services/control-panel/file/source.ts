// A panel file as a tree of tags, each of which knows its line and can report a problem there.
import { getOrCreate } from "../../../base/collections.ts";
import { readXmlFile, type XmlTag } from "../../../base/xml-file.ts";

const MAX_PROBLEMS = 1_000;

export interface Problem {
  readonly line: number;
  /** An error breaks a rule of the guide. A warning is about something that may not be meant. */
  readonly severity: "error" | "warning";
  readonly message: string;
}

export class Report {
  readonly problems: Problem[] = [];
  /** No device can be made from the file. */
  isBroken = false;

  add(line: number, severity: Problem["severity"] | "fatal", message: string): void {
    this.isBroken ||= severity === "fatal";
    const problem: Problem = { line, severity: severity === "fatal" ? "error" : severity, message };
    if (this.problems.length < MAX_PROBLEMS) {
      this.problems.push(problem);
      return;
    }
    // One last problem stands for the rest. It is an error if any of them is, as that decides whether the file
    // passes.
    if (this.problems[MAX_PROBLEMS]?.severity === "error") return;
    this.problems[MAX_PROBLEMS] = { ...problem, message: `${message} Further problems are not listed.` };
  }
}

export class Tag {
  readonly name: string;
  readonly children: readonly Tag[];
  readonly #byName = new Map<string, Tag[]>();

  constructor(
    private readonly element: XmlTag,
    private readonly report: Report,
  ) {
    this.name = element.name;
    this.children = element.children.map((child) => new Tag(child, report));
    for (const child of this.children) getOrCreate(this.#byName, child.name, () => []).push(child);
  }

  get text(): string {
    return this.rawText.trim();
  }

  get rawText(): string {
    return this.element.text;
  }

  attribute(name: string): string | undefined {
    return this.element.attributes[name]?.trim();
  }

  all(name: string): readonly Tag[] {
    return this.#byName.get(name) ?? [];
  }

  optional(name: string): Tag | undefined {
    const [first, second] = this.all(name);
    second?.fail(`<${this.name}> can have only one <${name}>.`);
    return first;
  }

  required(name: string): Tag | undefined {
    const child = this.optional(name);
    if (!child) this.fail(`<${this.name}> needs a <${name}>.`);
    else if (child.text === "" && child.children.length === 0) child.fail(`<${name}> is empty.`);
    else return child;
    return undefined;
  }

  /** Reports children of other names, and with `ordered` those out of this order. */
  allow(names: readonly string[], { ordered = true } = {}): void {
    let previous = "";
    for (const child of this.children) {
      if (!names.includes(child.name)) {
        child.fail(`<${child.name}> does not belong in <${this.name}>, which can have: ${names.join(", ")}.`);
        continue;
      }
      if (ordered && names.indexOf(child.name) < names.indexOf(previous)) {
        child.warn(`AllJoyn's code generator wants <${child.name}> before <${previous}>.`);
      }
      previous = child.name;
    }
  }

  /** No device can be made like this. */
  fail(message: string): void {
    this.#add("fatal", message);
  }

  /** The guide forbids it, but a preview can do without. */
  reject(message: string): void {
    this.#add("error", message);
  }

  warn(message: string): void {
    this.#add("warning", message);
  }

  #add(severity: Parameters<Report["add"]>[1], message: string): void {
    this.report.add(this.element.line, severity, message);
  }
}

/** The root tag, or undefined if the file is not XML. */
export function readTags(bytes: Buffer, report: Report): Tag | undefined {
  const root = readXmlFile(bytes, (...problem) => report.add(...problem));
  return root && new Tag(root, report);
}

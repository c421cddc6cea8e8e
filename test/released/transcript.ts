// Runs commands of one build, and writes down what a script could depend on: exit statuses, JSON and files.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { JOYNERY, type Sandbox } from "../support/processes.ts";

const FIXED_HOSTNAME = fileURLToPath(new URL("fixed-hostname.cjs", import.meta.url));
const ENGLISH = { LANGUAGE: "en" };

export const FIRST_HOUSE_SIZE = 9;
/** The simulated house has gained these since the release. */
export const LATER_DEVICES = ["Coffee Machine", "Hall Thermostat"];

/** Text that differs from run to run, and what stands for it. */
const VARYING_TEXT: [RegExp, string][] = [
  [/^:[\w-]{8}\.\d+$/, "<bus name>"],
  // The simulated speaker's name ends as a real one's does.
  [/(?<=^net\.allplay\.MediaPlayer\.i\w+)\.r\w+$/, ""],
  [/^\d{4}-\d\d-\d\dT[\d:.]+Z$/, "<time>"],
  [/(?<=^http:\/\/127\.0\.0\.1:)\d+/, "<port>"],
  [/^.*joynery-test-\w+[\\/]/, "<folder>/"],
];

export const typeOf = (value: unknown) => `<${Array.isArray(value) ? "array" : typeof value}>`;

/** `varies` names the fields and the widgets whose value is kept only as a type. */
function normalize(value, varies: string[]) {
  if (typeof value === "string") {
    return VARYING_TEXT.reduce((text, [pattern, standIn]) => text.replace(pattern, standIn), value);
  }
  if (Array.isArray(value)) return value.map((each) => normalize(each, varies));
  if (typeof value !== "object" || value === null) return value;
  const isVarying = (key) => varies.includes(key === "value" ? value.name : key);
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [
      key,
      isVarying(key) ? typeOf(each) : normalize(each, varies),
    ]),
  );
}

/** As a shell would split it, for the two kinds of quotes. */
const wordsOf = (line: string) =>
  line.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));

interface Options {
  env?: Record<string, string>;
  input?: string | Buffer;
  varies?: string[];
  /** What a command that keeps running prints once it has started. */
  ready?: RegExp;
  /** Picks what is compared from the lines of JSON, where their number or order varies. */
  pick?: (lines: unknown[]) => unknown;
}

export class Transcript {
  readonly entries = [];
  /** What the commands said on standard error. It explains a difference, but is not compared. */
  log = "";
  readonly #cwd: string;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly program: string,
  ) {
    this.#cwd = sandbox.folder();
  }

  /** How many devices this build's `simulate` starts. */
  get houseSize() {
    return FIRST_HOUSE_SIZE + (this.program === JOYNERY[1] ? LATER_DEVICES.length : 0);
  }

  /** Runs a command with `--json`, to its end. */
  async run(line: string, options: Options = {}) {
    const running = this.#spawn(line, options);
    running.child.stdin.end(options.input);
    return this.#note(line, running, options);
  }

  /** Starts a command that keeps running. Its entry is made when it has ended. */
  async start(line: string, options: Options = {}) {
    const running = this.#spawn(line, options);
    await running.printed(options.ready ?? /Ctrl-C/);
    const ended = () => this.#note(line, running, options);
    const interrupt = () => running.stop("SIGINT").then(ended);
    return { ended, interrupt, output: () => running.stdout };
  }

  write(name: string, content: string | Buffer) {
    writeFileSync(join(this.#cwd, name), content);
  }

  read(name: string) {
    return readFileSync(join(this.#cwd, name));
  }

  /** Notes a file that a command has written: by its digest, unless `describe` says how. */
  file(
    name: string,
    describe = (bytes: Buffer): unknown => createHash("sha256").update(bytes).digest("hex"),
  ) {
    this.entries.push({ file: name, content: describe(this.read(name)) });
  }

  #spawn(line: string, { env }: Options) {
    const command = [process.execPath, "--require", FIXED_HOSTNAME, this.program, "--json", ...wordsOf(line)];
    return this.sandbox.start(command, { cwd: this.#cwd, env: { ...ENGLISH, ...env } });
  }

  async #note(line: string, running, { env, varies = [], pick = (lines) => lines }: Options) {
    const status = await running.exited;
    this.log += `\n$ joynery ${line}\n${running.stderr}`;
    const lines = running.stdout.split("\n").filter(Boolean);
    const output = pick(lines.map((each) => JSON.parse(each)));
    const entry = { command: line, ...(env && { env }), status, output: normalize(output, varies) };
    this.entries.push(entry);
    return entry;
  }
}

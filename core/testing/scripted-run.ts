import type { Clock } from "../net/clock.ts";
import type { RunProgram, RunOptions } from "../wifi/run.ts";

export type Answer = string | Buffer | { status: number; stdout: string | Buffer };

/** Stands in for the system's programs, and notes how each was called. */
export function scriptedRun(answer: (command: string[], options: RunOptions) => Answer): {
  run: RunProgram;
  commands: string[][];
} {
  const commands: string[][] = [];
  const run: RunProgram = async (program, args, options = {}) => {
    const command = [program.replace(/.*[\\/]/, ""), ...args];
    commands.push(command);
    const said = answer(command, options);
    const { status, stdout } =
      typeof said === "string" || Buffer.isBuffer(said) ? { status: 0, stdout: said } : said;
    return { status, stdout: Buffer.from(stdout), stderr: Buffer.alloc(0) };
  };
  return { run, commands };
}

/** Every wait is over at once. For code that also waits for real files, which `FakeClock` cannot follow. */
export function instantClock(): Clock {
  let now = 0;
  return {
    now: () => now,
    wallTime: () => now,
    after(ms, action) {
      const immediate = setImmediate(() => {
        now += ms;
        action();
      });
      return { cancel: () => clearImmediate(immediate) };
    },
  };
}

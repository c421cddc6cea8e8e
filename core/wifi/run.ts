import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError, JoyneryError } from "../base/errors.ts";
import { cancelled } from "../net/clock.ts";

/** Longer than any wait that a program is asked for. */
const TIMEOUT_MS = 60_000;
const MAX_OUTPUT_BYTES = 4 << 20;
const EXIT_INTERRUPTED = 130;

export interface RunOptions {
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: string;
  readonly signal?: AbortSignal;
}

export interface Outcome {
  readonly status: number;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
}

/** Runs a program to its end, whatever its exit status. One that cannot be started is `unsupported`. */
export type RunProgram = (program: string, args: readonly string[], options?: RunOptions) => Promise<Outcome>;

/** Ctrl-C in a terminal also reaches the program, which may be the one that is bringing the computer back. */
export const runProgram: RunProgram = async (program, args, options) => {
  const outcome = await runOnce(program, args, options);
  return outcome.status === EXIT_INTERRUPTED ? runOnce(program, args, options) : outcome;
};

const runOnce: RunProgram = (program, args, { env, input, signal } = {}) =>
  new Promise((resolve, reject) => {
    if (signal?.aborted) {
      reject(cancelled());
      return;
    }
    const limits = { timeout: TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES, killSignal: "SIGKILL" } as const;
    const child = execFile(
      program,
      args,
      { ...limits, encoding: "buffer", windowsHide: true, env: { ...process.env, ...env } },
      (cause, stdout, stderr) => {
        signal?.removeEventListener("abort", stop);
        const code = cause ? cause.code : 0;
        const status = cause?.signal === "SIGINT" ? EXIT_INTERRUPTED : code;
        if (signal?.aborted) reject(cancelled());
        else if (typeof status === "number") resolve({ status, stdout, stderr });
        else if (cause?.signal) reject(new JoyneryError("timeout", `${program} did not finish. Try again.`));
        else {
          reject(new JoyneryError("unsupported", `Cannot run ${program}. Switch Wi-Fi by hand.`, { cause }));
        }
      },
    );
    // execFile's own `signal` reports before the program has ended, so it could outlast the clean-up.
    const stop = (): void => {
      child.kill("SIGKILL");
    };
    signal?.addEventListener("abort", stop);
    child.stdin?.on("error", () => {}).end(input);
  });

/** Hands a secret to a program in a file that only this user can read, and only for as long as it runs. */
export async function withPrivateFile<T>(
  name: string,
  content: string,
  use: (path: string) => Promise<T>,
): Promise<T> {
  const cannotWrite = (error: unknown): never => {
    throw fileError("write", tmpdir(), error);
  };
  const folder = await mkdtemp(join(tmpdir(), "joynery-wifi-")).catch(cannotWrite);
  try {
    const path = join(folder, name);
    await writeFile(path, content, { mode: 0o600 }).catch(cannotWrite);
    return await use(path);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

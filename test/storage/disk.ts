import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test as base } from "../support/cli.ts";

export const canMount = spawnSync("unshare", ["--mount", "true"]).status === 0;

export const test = base.extend({
  /** A small tmpfs in a mount namespace of its own, which is reached through the process that holds it. */
  async disk({ sandbox }, use) {
    const mountPoint = sandbox.folder();
    const script = 'mount -t tmpfs -o size=256k,nr_inodes=64 tmpfs "$0" && echo Mounted && exec cat';
    const holder = sandbox.start(["unshare", "--mount", "sh", "-c", script, mountPoint]);
    await holder.printed(/Mounted/);
    const enter = ["nsenter", "--mount", `--target=${holder.child.pid}`, `--wd=${process.cwd()}`];
    const outside = `/proc/${holder.child.pid}/root${mountPoint}`;
    const untilFull = (write) => expect(write).toThrow(/ENOSPC/);
    await use({
      mountPoint,
      outside,
      run: (command, options) => sandbox.run([...enter, ...command], options),
      fill(freeBytes = 0) {
        const filler = join(outside, "filler");
        untilFull(() => fs.writeFileSync(filler, Buffer.alloc(1 << 20)));
        fs.truncateSync(filler, fs.statSync(filler).size - freeBytes);
      },
      useUpInodes: () =>
        untilFull(() => {
          for (let count = 0; ; count++) fs.mkdirSync(join(outside, `filler${count}`));
        }),
      list: () =>
        fs
          .readdirSync(outside)
          .filter((name) => !name.startsWith("filler"))
          .sort(),
    });
  },
});

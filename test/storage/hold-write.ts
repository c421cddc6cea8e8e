// Importing this lets a program hold a write before any one of its calls to the file system.
import { AsyncLocalStorage } from "node:async_hooks";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const writes = new AsyncLocalStorage<{ callsLeft: number; onHeld(): void }>();
/** Keeps their files from being collected, and so closed. */
const held = [];

function intercept(owner, names: string[]) {
  for (const name of names) {
    const original = owner[name];
    owner[name] = function (...args) {
      const write = writes.getStore();
      if (!write || --write.callsLeft > 0) return original.apply(this, args);
      // Data gets halfway.
      if (write.callsLeft === 0 && name === "writeFile" && this?.fd) {
        fs.writeSync(this.fd, Buffer.from(args[0]).subarray(0, args[0].length >> 1));
      }
      write.onHeld();
      return new Promise((resume) => held.push(resume));
    };
  }
}

const handle = await fs.promises.open(process.execPath);
await handle.close();
intercept(Object.getPrototypeOf(handle), ["write", "writeFile", "sync"]);
intercept(fs.promises, ["mkdir", "open", "readdir", "readFile", "rename", "rm", "writeFile"]);
intercept(fs, ["mkdir", "rmdir", "utimes"]);
syncBuiltinESMExports();

/** Holds the work for good before its Nth call. Resolves to false if it ended with fewer. */
export const holdAt = (step: number, work: () => Promise<unknown>): Promise<boolean> =>
  new Promise((resolve, reject) => {
    const write = { callsLeft: step, onHeld: () => resolve(true) };
    writes.run(write, work).then(() => resolve(false), reject);
  });

import files from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";

const REQUESTS = new Set(["FSReqCallback", "FSReqPromise", "CloseReq"]);

let unlisted = 0;

function counted<A extends unknown[], R>(work: (...args: A) => Promise<R>): (...args: A) => Promise<R> {
  return (...args) => {
    unlisted++;
    return work(...args).finally(() => unlisted--);
  };
}

// Node 26 does not list these two among its active resources.
Object.assign(files, { readFile: counted(files.readFile), writeFile: counted(files.writeFile) });
syncBuiltinESMExports();

export const isDiskBusy = (): boolean =>
  unlisted > 0 || process.getActiveResourcesInfo().some((resource) => REQUESTS.has(resource));

// `killed-restorer.ts ROOT BACKUP`: for each N, copies ROOT/seed to ROOT/N and restores there, but holds that before
// its Nth call to the file system. With every restore so held, the process dies by SIGKILL.
import fs from "node:fs";
import { join } from "node:path";
import { holdAt } from "./hold-write.ts";

const [root, path] = process.argv.slice(2);
const { openBackup, restoreFiles } = await import("../../core/app/backup/backups.ts");
const backup = await openBackup({ path }, undefined);
for (let step = 1, isHeld = true; isHeld; step++) {
  const dataDir = join(root, String(step));
  fs.cpSync(join(root, "seed"), dataDir, { recursive: true });
  isHeld = await holdAt(step, () => restoreFiles({ dataDir, warn: console.error }, backup));
}
process.kill(process.pid, "SIGKILL");

// `killed-writer.ts ROOT`: for each file and each N, copies ROOT/seed to ROOT/FILE-N and writes 2 there, but holds
// that write before its Nth call to the file system. With every write so held, the process dies by SIGKILL.
import fs from "node:fs";
import { join } from "node:path";
import { holdAt } from "./hold-write.ts";

const [root] = process.argv.slice(2);
const { add, FILES } = await import("./files.ts");
for (const name of Object.keys(FILES)) {
  for (let step = 1, isHeld = true; isHeld; step++) {
    const folder = join(root, `${name}-${step}`);
    fs.cpSync(join(root, "seed", name), join(folder, name));
    isHeld = await holdAt(step, () => add(name, folder, 2));
  }
}
process.kill(process.pid, "SIGKILL");

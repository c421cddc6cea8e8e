// Feeds every parser damaged copies of valid samples. A bundle starts and runs faster. The options are:
//   FUZZ_COUNT     inputs for each target, a million by default, which takes about 9 minutes of processor time.
//                  Slow targets get a 5th to a 500th of it, so a million whole handshakes need 500000000.
//   FUZZ_TARGETS   names from fuzz/*-targets.ts, with commas between them
//   FUZZ_SEED      chooses the inputs
//   FUZZ_ONLY      the index of one input, to run it alone with a stack trace
//   FUZZ_ELECTRON  Electron's binary, to run in place of Node
// An abort in native code leaves only the target and the seed. Handshakes repeat with other nonces.
import { spawnSync } from "node:child_process";
import { buildSync } from "esbuild";

const outfile = "dist/fuzz/main.mjs";
buildSync({
  entryPoints: ["bench/fuzz/main.ts"],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node18",
});

// Electron has another crypto library than Node, with faults of its own.
const runtime = process.env.FUZZ_ELECTRON || process.execPath;
const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
const { status, signal, error } = spawnSync(runtime, [outfile], { stdio: "inherit", env });
if (error) throw error;
if (signal) console.error(`The next target ended the process with ${signal}. The same seed does so again.`);
process.exit(status ?? 1);

// How the command line is bundled. The benchmarks bundle their programs with the same packages.
import { manifest } from "./manifest.mjs";

/** As their hundreds of files, these would nearly double the time that a command takes to start. */
const INLINED = [
  "@noble/curves",
  "@rgrove/parse-xml",
  "asn1js",
  "commander",
  "dns-packet",
  "env-paths",
  "fastest-levenshtein",
  "fflate",
  "htmlparser2",
  "iconv-lite",
  "p-limit",
  "proper-lockfile",
  "yaml",
  "zod",
];

const { dependencies, optionalDependencies } = manifest;
// The inlined ones are installed too, and so bring their licences.
export const EXTERNAL = Object.keys({ ...dependencies, ...optionalDependencies }).filter(
  (name) => !INLINED.includes(name),
);

/**
 * For the programs of the benchmarks.
 * @type {import("esbuild").BuildOptions}
 */
export const COMMAND_BUNDLE = {
  bundle: true,
  external: EXTERNAL,
  platform: "node",
  format: "esm",
  target: "node20",
  // Some of them are CommonJS, and require Node's own modules.
  banner: { js: `const require = process.getBuiltinModule;` },
};

/**
 * The command itself is split at each `import()`, so that one which uses a running app never reads the controller.
 * Node loads such small files much faster as CommonJS, which esbuild cannot split.
 * @type {import("rolldown").BuildOptions}
 */
export const COMMAND_CHUNKS = {
  input: "cli/main.ts",
  platform: "node",
  external: (id) => EXTERNAL.some((name) => id === name || id.startsWith(`${name}/`)),
  transform: { target: "node20" },
  // A command that takes one constant from a list of re-exports must not load the others.
  treeshake: { moduleSideEffects: (id) => id.includes("node_modules") },
  output: {
    dir: "dist/cli",
    format: "cjs",
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name]-[hash].cjs",
    comments: false,
    strict: true,
    // What every command loads is one file.
    codeSplitting: { groups: [{ name: "common", tags: ["$initial"] }] },
  },
};

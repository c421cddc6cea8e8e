// How the command line is bundled. The benchmarks bundle their programs in the same way.
import { readFileSync } from "node:fs";

/** As their hundreds of files, these would nearly double the time that a command takes to start. */
const INLINED = [
  "@noble/curves",
  "@rgrove/parse-xml",
  "asn1js",
  "commander",
  "dns-packet",
  "env-paths",
  "fflate",
  "htmlparser2",
  "iconv-lite",
  "p-limit",
  "proper-lockfile",
  "zod",
];

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** @type {import("esbuild").BuildOptions} */
export const COMMAND_BUNDLE = {
  bundle: true,
  // The inlined ones are installed too, and so bring their licences.
  external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => !INLINED.includes(name),
  ),
  platform: "node",
  format: "esm",
  target: "node20",
  // Some of them are CommonJS, and require Node's own modules.
  banner: { js: `const require = process.getBuiltinModule;` },
};

/**
 * The command itself is split at each `import()`, so that one which uses a running app never reads the controller.
 * @type {import("esbuild").BuildOptions}
 */
export const COMMAND_CHUNKS = {
  ...COMMAND_BUNDLE,
  entryPoints: { joynery: "cli/main.ts" },
  outdir: "dist",
  outExtension: { ".js": ".mjs" },
  splitting: true,
  chunkNames: "cli/[name]-[hash]",
};

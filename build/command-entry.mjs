#!/usr/bin/env node
// This becomes dist/joynery.mjs. Even an `import` of one of Node's own modules would slow every command.
const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
await require("./cli/main.cjs").main(process.argv.slice(2));

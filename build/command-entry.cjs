#!/usr/bin/env node
// This becomes dist/joynery.cjs. As an ES module it would take a tenth longer to start.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- This file is CommonJS on purpose.
void require("./cli/main.cjs").main(process.argv.slice(2));

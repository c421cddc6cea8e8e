#!/usr/bin/env node
// This becomes dist/joynery.cjs. As an ES module it would take a tenth longer to start.
void require("./cli/main.cjs").main(process.argv.slice(2));

// The first release's commands give the same results when `serve` runs on their data folder.
import { replayScenarios } from "./replay.ts";

replayScenarios({ besideServe: true });

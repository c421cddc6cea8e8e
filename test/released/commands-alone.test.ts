// The first release's commands give the results that they gave then.
import { replayScenarios } from "./replay.ts";

replayScenarios({ besideServe: false });

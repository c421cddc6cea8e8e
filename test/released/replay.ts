import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, test } from "vitest";
import { JOYNERY, Sandbox } from "../support/processes.ts";
import { ON_THE_HOUSE, ON_THE_NEW_HOUSE, PLAYING, WITHOUT_DEVICES } from "./scenarios.ts";
import { Transcript } from "./transcript.ts";

const RECORDED = JSON.parse(readFileSync("test/released/recorded/commands.json", "utf8"));
/** A scenario runs up to nine commands in a row, beside other scenarios. */
const TIMEOUT_MS = 180_000;

/** Declares a test for each scenario. Its results may have more keys than the recorded ones, but no other change. */
export function replayScenarios({ besideServe }: { besideServe: boolean }) {
  const sandbox = new Sandbox();
  const transcript = () => new Transcript(sandbox, JOYNERY[1]);
  afterAll(() => sandbox.dispose());
  if (besideServe) beforeAll(() => transcript().start("serve"), TIMEOUT_MS);

  function replay(scenarios, { concurrent = true } = {}) {
    for (const [name, scenario] of Object.entries(scenarios)) {
      test(name, { concurrent, timeout: TIMEOUT_MS }, async ({ expect }) => {
        const today = transcript();
        await scenario(today).catch((cause) => {
          throw new Error(`The scenario broke off after:${today.log}`, { cause });
        });
        expect(today.entries, today.log).toMatchObject(RECORDED[name]);
      });
    }
  }

  describe("without devices", () => replay(WITHOUT_DEVICES));
  describe("with the simulated house", () => {
    beforeAll(async () => {
      await transcript().start("simulate");
      // On a busy computer the house can take longer to be heard than a command waits by default.
      await transcript().run(`discover --count ${transcript().houseSize} --timeout 90`);
    }, TIMEOUT_MS);
    describe("as it starts", () => replay(ON_THE_NEW_HOUSE));
    describe("in use", () => replay(ON_THE_HOUSE));
    describe("playing", () => replay(PLAYING, { concurrent: false }));
  });
}

// What the reference's devices make of a passcode that one client offers while another has them open.
import { expect } from "vitest";
import { Config } from "../../core/services/config/interface.ts";
import { pathOf } from "../../core/services/about/announcements.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { firstDevice } from "./peers.ts";

const PROGRAMS = ["ConfigService", "ThinConfig", "ThinNotifConfig"];

test.runIf(hasReference(...PROGRAMS)).for(PROGRAMS)(
  "%s goes on serving a watcher and a stored key after a wrong passcode and a right one",
  async (program, { lan, here, sandbox }) => {
    const dataDir = sandbox.folder();
    const controller = await here.controller({ dataDir });
    await lan.startReference(program);
    const { id, announcement } = await firstDevice(controller);
    const { authentication, config, inspector } = controller;
    const offering = async (passcode) => {
      const client = {};
      const withdraw = authentication.offerPasscode(id, passcode, { client });
      const reading = authentication.onBehalfOf(client, () => config.read(id));
      return reading
        .then(() => "done")
        .catch(({ code }) => code)
        .finally(withdraw);
    };
    await authentication.unlock(id, "000000");
    // On a session that nobody else uses, the passcode is proved in place.
    expect([await offering("000000"), await offering("111111")]).toEqual(["done", "wrong-passcode"]);

    const version = {
      path: pathOf(announcement, Config.name),
      interface: Config.name,
      kind: "property",
      name: "Version",
    };
    const stop = new AbortController();
    let watching;
    await new Promise((observed, reject) => {
      watching = inspector.watch(id, [version], { started() {}, observed }, stop.signal).catch(reject);
    });
    let hasEnded = false;
    void watching.then(() => (hasEnded = true));
    for (const [passcode, outcome] of [
      ["111111", "wrong-passcode"],
      ["000000", "done"],
      ["111111", "wrong-passcode"],
    ]) {
      expect(await offering(passcode)).toBe(outcome);
      expect((await config.read(id)).fields).not.toEqual([]);
    }
    expect(hasEnded).toBe(false);
    stop.abort();
    await watching;
    await controller.close();

    // The next controller has the key, and not the passcode.
    const next = await here.controller({ dataDir });
    const again = await next.find(id, 60_000);
    expect((await next.config.read(again.id)).fields).not.toEqual([]);
    expect(next.describe(again).passcode.proof.mechanism).not.toBe("ECDHE_NULL");
  },
  120_000,
);

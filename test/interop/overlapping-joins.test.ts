// Joins of a multipoint port that overlap each other or a leave, between our router and the reference's.
import { describe, expect, vi } from "vitest";
import { connect } from "../../core/bus/connect.ts";
import { hostWithRouter } from "../support/daemon.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { find, NAME, PORT } from "./peers.ts";

const DAEMON = "alljoyn-daemon";
const ROUNDS = 5;

/** A host on one router, and two applications on another. A router is ours unless its program is given. */
async function hostAndJoiners({ lan, sandbox }, programs: { host?: string; joiners?: string }) {
  const home = await hostWithRouter(lan, sandbox, programs.host);
  const away = await hostWithRouter(lan, sandbox, programs.joiners);
  const attach = async ({ address }) => {
    const bus = await vi.waitFor(() => connect({ router: `tcp:addr=${address},port=9955` }), 20_000);
    sandbox.defer(() => bus.close());
    return bus;
  };
  const [host, a, b] = [await attach(home), await attach(away), await attach(away)];
  let hosted;
  await host.bindSessionPort(PORT, { multipoint: true, onJoined: (session) => (hosted = session) });
  await host.requestName(NAME);
  await host.advertiseName(NAME);
  await find(a);
  const expectMembers = (...buses) =>
    expect
      .poll(() => new Set(hosted?.isOpen ? hosted.members : []), { timeout: 10_000, interval: 10 })
      .toEqual(new Set(buses.map(({ uniqueName }) => uniqueName)));
  return { a, b, expectMembers };
}

const join = (bus, multipoint = false) => bus.joinSession(NAME, PORT, { multipoint });

describe.runIf(hasReference(DAEMON))("a multipoint port", () => {
  test("on the reference's router takes our joins that overlap each other or a leave", async ({
    lan,
    sandbox,
  }) => {
    const { a, b, expectMembers } = await hostAndJoiners({ lan, sandbox }, { host: DAEMON });
    for (let round = 0; round < ROUNDS; round++) {
      const [ofA, ofB] = await Promise.all([join(a), join(b, round % 2 === 0)]);
      await expectMembers(a, b);
      await ofB.leave();
      await expectMembers(a);
      const [later] = await Promise.all([join(b), ofA.leave()]);
      await expectMembers(b);
      await later.leave();
      await expectMembers();
    }
  });

  // Nobody leaves here: after such joins the reference's router loses track of its links, with any host.
  test("on our router takes overlapping joins from the reference's", async ({ lan, sandbox }) => {
    const { a, b, expectMembers } = await hostAndJoiners({ lan, sandbox }, { joiners: DAEMON });
    const [ofA, ofB] = await Promise.all([join(a), join(b, true)]);
    expect(ofA.id).toBe(ofB.id);
    await expectMembers(a, b);
  });
});

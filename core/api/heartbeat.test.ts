import { expect, onTestFinished, test } from "vitest";
import { FakeClock } from "../testing/fake-clock.ts";
import { World } from "../testing/world.ts";
import { OWNER } from "../web/access.ts";
import { createClient } from "./client.ts";
import { Connection } from "./connection.ts";
import { withHeartbeat } from "./heartbeat.ts";
import { ClientSession } from "./server.ts";

/** A link that can hold back all that is sent, as Wi-Fi does, and deliver it later. */
async function overBadLink(serverAheadMs = 0) {
  const world = new World();
  const { clock } = world;
  const host = await world.appHost();
  const serverClock = Object.assign(new FakeClock(), { wallTime: () => clock.wallTime() + serverAheadMs });
  const link = { held: undefined, statuses: [] };
  const pass = (deliver) => (link.held ? link.held.push(deliver) : queueMicrotask(deliver));
  const connect = async ({ received }) => {
    const session = new ClientSession(host, (text) => pass(() => received(text)), OWNER, serverClock);
    return { send: (text) => pass(() => session.receive(text)), close: () => pass(() => session.close()) };
  };
  const onStatus = (status) => link.statuses.push(status);
  const connection = new Connection(withHeartbeat(connect, clock), { clock, onStatus });
  onTestFinished(() => connection.close());
  await world.run(connection.opened);
  function release() {
    const { held } = link;
    link.held = undefined;
    for (const deliver of held) deliver();
  }
  return {
    world,
    clock,
    link,
    release,
    connection,
    api: createClient(connection, {}),
    owner: world.client(host),
  };
}

test.for([0, 86_400_000, -86_400_000])(
  "a tap that is held up is not carried out later, with the server's clock %i ms ahead",
  async (aheadMs) => {
    const { world, clock, link, release, api, owner } = await overBadLink(aheadMs);
    await world.run(api.addresses.add({ addresses: ["10.0.0.8"] }));
    link.held = [];
    const late = api.addresses.add({ addresses: ["10.0.0.9"] }).catch((error) => error.code);
    await clock.advance(6_001);
    expect(link.statuses).toEqual(["connected", "lost"]);
    expect(await late).toBe("disconnected");

    release();
    await clock.advance(10_000);
    expect(link.statuses).toEqual(["connected", "lost", "connected"]);
    expect(await world.run(owner.addresses.list())).toMatchObject([{ address: "10.0.0.8" }]);
  },
);

test("a short delay costs nothing", async () => {
  const { world, clock, link, release, api } = await overBadLink();
  link.held = [];
  const answer = api.addresses.list();
  await clock.advance(3_000);
  release();
  expect(await world.run(answer)).toEqual([]);
  await clock.advance(60_000);
  expect(link.statuses).toEqual(["connected"]);
});

test("a page that wakes keeps a connection that still works, and closing it leaves no timer", async () => {
  const { world, clock, link, api, connection } = await overBadLink();
  clock.suspend(3_600_000);
  expect(await world.run(api.addresses.list())).toEqual([]);
  await clock.advance(10_000);
  expect(link.statuses).toEqual(["connected"]);
  const before = clock.pendingTimers;
  await connection.close();
  expect(clock.pendingTimers).toBe(before - 1);
});

test("an attempt to connect that hangs is given up", async () => {
  const clock = new FakeClock();
  const attempt = withHeartbeat(() => new Promise(() => {}), clock)({ received() {}, lost() {} });
  await expect(clock.runUntil(attempt)).rejects.toMatchObject({ code: "disconnected" });
  expect(clock.pendingTimers).toBe(0);
});

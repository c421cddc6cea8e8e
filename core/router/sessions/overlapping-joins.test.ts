import { expect, test } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { sleep } from "../../net/clock.ts";
import { Lamp, LAMP_NAME, LAMP_PORT, serveLamp } from "../../testing/lamp.ts";
import { World } from "../../testing/world.ts";

/** A host that takes `acceptMs` to accept each joiner, and another router that has found it. */
async function hosted({ multipoint = true, acceptMs = 0 } = {}) {
  const world = new World();
  const [home, away] = [await world.app(), await world.app()];
  const asked: string[] = [];
  const accept = async (joiner) => {
    asked.push(joiner);
    await sleep(world.clock, acceptMs);
    return true;
  };
  const lamp = await serveLamp(home.bus, { multipoint, accept });
  await world.run(new Promise((found) => void away.bus.findNames(LAMP_NAME, { found })));
  const applications = (count) => Array.from({ length: count }, () => new Bus(away.router));
  const members = () => lamp.sessions.findLast(({ isOpen }) => isOpen)?.members ?? new Set();
  return { world, home, away, lamp, asked, applications, members };
}

const join = (bus, multipoint = false, name = LAMP_NAME) => bus.joinSession(name, LAMP_PORT, { multipoint });
const namesOf = (buses) => new Set(buses.map(({ uniqueName }) => uniqueName));

test.for([
  [false, true],
  [true, false],
  [false, false],
  [false, true, false, false, true],
])("overlapping joins of a multipoint port all succeed, whatever they ask for: %$", async (kinds) => {
  const { world, away, lamp, asked, applications, members } = await hosted();
  const buses = applications(kinds.length);
  const heard = buses.map(() => 0);
  for (const [index, bus] of buses.entries()) await bus.subscribe(Lamp, "Dimmed", () => heard[index]++);
  await world.run(Promise.all(buses.map((bus, index) => join(bus, kinds[index]))));
  await world.clock.advance(100);
  lamp.object.emit("Dimmed", { level: 1 }, { sessionId: lamp.sessions[0].id });
  await world.clock.advance(100);

  expect(members()).toEqual(namesOf(buses));
  expect(heard).toEqual(buses.map(() => 1));
  expect(asked).toHaveLength(buses.length);
  expect(away.host.openConnections).toBe(1);
});

test("overlapping joins by different names of the host both succeed, over one link", async () => {
  const { world, home, away, applications, members } = await hosted();
  const buses = applications(2);
  await world.run(Promise.all([join(buses[0]), join(buses[1], true, home.bus.uniqueName)]));
  await world.clock.advance(100);
  expect(members()).toEqual(namesOf(buses));
  expect(away.host.openConnections).toBe(1);
});

test("overlapping plain joins succeed when the host is slow to accept", async () => {
  const { world, away, applications, members } = await hosted({ acceptMs: 4_000 });
  const buses = applications(2);
  await world.run(Promise.all(buses.map((bus) => join(bus))));
  await world.clock.advance(100);
  expect(members()).toEqual(namesOf(buses));
  expect(away.host.openConnections).toBe(1);
});

test("an application that joins twice at once is told that it has joined, and can leave", async () => {
  const { world, away, asked, members } = await hosted();
  const [first, second] = await world.run(Promise.allSettled([join(away.bus), join(away.bus)]));
  expect(second.reason.reply).toBe("alreadyJoined");
  expect(asked).toHaveLength(1);
  await world.run(first.value.leave());
  await world.clock.advance(100);
  expect([members().size, away.host.openConnections]).toEqual([0, 0]);
});

test("the host is not asked about a joiner that closed while it waited for its turn", async () => {
  const { world, asked, applications } = await hosted({ acceptMs: 100 });
  const [staying, closing] = applications(2);
  const joins = Promise.allSettled([join(staying, true), join(closing, true)]);
  await world.clock.advance(50);
  closing.close();
  await world.run(joins);
  await world.clock.advance(1_000);
  expect(asked).toEqual([staying.uniqueName]);
});

test("a join succeeds when it overtakes the same application's leave", async () => {
  const { world, away, members } = await hosted();
  const session = await world.run(join(away.bus));
  await world.clock.advance(100);
  // The leave's packet is lost and sent again, while the join takes a new connection.
  const lags = [200, 200];
  world.network.streamLagMs = () => lags.shift() ?? 0;
  await world.run(session.leave());
  const again = await world.run(join(away.bus));
  await world.clock.advance(1_000);
  expect(again.isOpen).toBe(true);
  expect(members()).toEqual(namesOf([away.bus]));
});

test("two routers' joins succeed when the last member leaves between them", async () => {
  const { world, away, applications, members } = await hosted({ acceptMs: 100 });
  const [early] = applications(1);
  const { bus: late } = await world.app();
  await world.run(new Promise((found) => void late.findNames(LAMP_NAME, { found })));
  const leaving = await world.run(join(away.bus));
  const first = join(early, true);
  await world.clock.advance(20);
  await world.run(leaving.leave());
  await world.clock.advance(20);
  const sessions = await world.run(Promise.all([first, join(late, true)]));
  await world.clock.advance(100);
  expect(sessions[0].id).toBe(sessions[1].id);
  expect(members()).toEqual(namesOf([early, late]));
});

test("joins of a point-to-point port wait for the first alone", async () => {
  const { world, applications } = await hosted({ multipoint: false, acceptMs: 500 });
  const start = world.clock.now();
  await world.run(Promise.all(applications(8).map((bus) => join(bus))));
  expect(world.clock.now() - start).toBeLessThan(1_500);
});

test("overlapping plain joins of a host that has vanished all say that it cannot be reached", async () => {
  const { world, home, applications } = await hosted();
  home.host.isPlugged = false;
  const results = await world.run(Promise.allSettled(applications(6).map((bus) => join(bus))));
  expect(results.map(({ reason }) => reason.code)).toEqual(Array(6).fill("unreachable"));
});

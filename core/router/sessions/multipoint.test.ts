import { expect, test } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { joinLamp, Lamp, LAMP_NAME, LAMP_PORT, serveLamp } from "../../testing/lamp.ts";
import { World } from "../../testing/world.ts";

async function hosted() {
  const world = new World();
  const [home, first, second] = [await world.app(), await world.app(), await world.app()];
  const lamp = await serveLamp(home.bus, { multipoint: true });
  return { world, home, first, second, lamp };
}

const peersOf = (sessions) => sessions.map(({ isOpen, members }) => (isOpen ? members.size : "ended"));

test("members who join at the same moment all know each other, and hear each signal once", async () => {
  const { world, home, first, second, lamp } = await hosted();
  const buses = [first, first, second, second, home].map(({ router }) => new Bus(router));
  const heard = buses.map(() => 0);
  for (const [index, bus] of buses.entries()) {
    await world.run(new Promise((found) => void bus.findNames(LAMP_NAME, { found })));
    await bus.subscribe(Lamp, "Dimmed", () => heard[index]++);
  }
  const joined = await world.run(
    Promise.all(buses.map((bus) => bus.joinSession(LAMP_NAME, LAMP_PORT, { multipoint: true }))),
  );
  await world.clock.advance(100);
  expect(peersOf([lamp.sessions[0], ...joined])).toEqual([5, 5, 5, 5, 5, 5]);
  for (const bus of buses) {
    bus.export("/lamp", Lamp, {}).emit("Dimmed", { level: 1 }, { sessionId: joined[0].id });
  }
  await world.clock.advance(100);
  expect(heard).toEqual([4, 4, 4, 4, 4]);
});

test.for(["hosting", "membership"])(
  "a host that joined itself stays known when its %s ends",
  async (role) => {
    const { world, home, first, second, lamp } = await hosted();
    const others = [await joinLamp(world, first.bus, true), await joinLamp(world, second.bus, true)];
    const own = await joinLamp(world, home.bus, true);
    const [ending, staying] = role === "hosting" ? [lamp.sessions[0], own] : [own, lamp.sessions[0]];
    await world.run(ending.leave());
    await world.clock.advance(100);
    expect(peersOf(others)).toEqual([2, 2]);
    await world.run(staying.leave());
    await world.clock.advance(100);
    expect(peersOf(others)).toEqual([1, 1]);
  },
);

const joinAgain = (bus, name = LAMP_NAME) => bus.joinSession(name, LAMP_PORT, { multipoint: true });
const outcomes = async (world, joins) =>
  (await world.run(Promise.allSettled(joins))).map(({ status }) => status).sort();

test("two joins at once by one application make it a member once", async () => {
  const { world, home, lamp } = await hosted();
  const bus = new Bus(home.router);
  expect(await outcomes(world, [joinAgain(bus), joinAgain(bus)])).toEqual(["fulfilled", "rejected"]);
  expect([...lamp.sessions[0].members]).toEqual([bus.uniqueName]);
});

test("members who were cut off from the host lose what is left of the session when one joins it again", async () => {
  const { world, home, first, lamp } = await hosted();
  await joinLamp(world, new Bus(home.router), true);
  const cutOff = [await joinLamp(world, first.bus, true), await joinLamp(world, new Bus(first.router), true)];
  world.network.partition([first.host]);
  await world.clock.advance(130_000);
  expect(peersOf([lamp.sessions[0], ...cutOff])).toEqual([1, 1, 1]);
  world.network.partition([]);
  await world.clock.advance(45_000);
  const again = await world.run(joinAgain(first.bus));
  await world.clock.advance(100);
  expect(peersOf([lamp.sessions[0], again, ...cutOff])).toEqual([2, 2, "ended", "ended"]);
});

test("a member that has vanished does not keep another from joining", async () => {
  const { world, first, second } = await hosted();
  await joinLamp(world, first.bus, true);
  first.host.isPlugged = false;
  expect((await joinLamp(world, second.bus, true)).isOpen).toBe(true);
});

test("a host that leaves while a join is under way is not told of it afterwards", async () => {
  const { world, home, first, lamp } = await hosted();
  await joinLamp(world, first.bus, true);
  first.host.isPlugged = false;
  const joining = joinAgain(new Bus(home.router));
  await world.clock.advance(100);
  await world.run(lamp.sessions[0].leave());
  await outcomes(world, [joining]);
  await world.clock.advance(60_000);
  expect(peersOf(lamp.sessions)).toEqual(["ended"]);
});

test("a member that is removed while it introduces itself stays removed", async () => {
  const { world, home, first, lamp } = await hosted();
  const neighbour = await joinLamp(world, new Bus(home.router), true);
  const holder = await joinLamp(world, first.bus, true);
  const [session] = lamp.sessions;
  const stop = session.membersChanged.on(({ name }) => (stop(), void session.removeMember(name)));
  await outcomes(world, [joinAgain(new Bus(first.router))]);
  await world.clock.advance(100);
  expect(peersOf([session, neighbour, holder])).toEqual([2, 2, 2]);
});

test("a join that the host grants long after it was given up is undone", async () => {
  const { world, first, lamp } = await hosted();
  await joinLamp(world, first.bus, true);
  world.network.partition([first.host]);
  expect(await outcomes(world, [joinAgain(new Bus(first.router))])).toEqual(["rejected"]);
  await world.clock.advance(30_000);
  world.network.partition([]);
  await world.clock.advance(1_000);
  expect([...lamp.sessions[0].members]).toEqual([first.bus.uniqueName]);
});

test("an earlier member hears of one who joins at the same moment as its neighbour", async () => {
  const { world, first, second, lamp } = await hosted();
  const earlier = [await joinLamp(world, first.bus, true), await joinLamp(world, second.bus, true)];
  const later = await world.run(Promise.all([first, second].map(({ router }) => joinAgain(new Bus(router)))));
  await world.clock.advance(100);
  expect(peersOf([lamp.sessions[0], ...earlier, ...later])).toEqual([4, 4, 4, 4, 4]);
});

test("a host that is back under its name is joined and called while its old link lingers", async () => {
  const { world, home, first, second } = await hosted();
  await joinLamp(world, first.bus, true);
  home.host.isPlugged = false;
  const lamp = await serveLamp(second.bus, { multipoint: true });
  await world.clock.advance(1_000);
  for (const bus of [new Bus(first.router), new Bus(first.router)]) {
    const session = await world.run(joinAgain(bus));
    expect(session.members).toContain(second.bus.uniqueName);
    await world.run(session.proxy("/lamp", Lamp).methods.Fade({ level: 7, ms: 0 }));
  }
  expect(lamp.bulb.level).toBe(7);
});

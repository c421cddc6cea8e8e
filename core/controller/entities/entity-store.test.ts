import { expect, test, vi } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { sleep } from "../../net/clock.ts";
import { serviceError } from "../../services/common.ts";
import { Action, Property } from "../../services/control-panel/widgets.ts";
import { Volume } from "../../services/stream/interfaces.ts";
import { oven } from "../../simulator/devices.ts";
import { lamp } from "../../simulator/lamp.ts";
import { entityOf, pairForEntities, valuesOf, watchEntities } from "../../testing/entities.ts";
import { deviceWith } from "../../testing/panels.ts";
import { World } from "../../testing/world.ts";

/** A panel device whose sessions, on any port, can be counted. */
async function gadget({ level = {}, go = {}, spec = {} } = {}, world = new World()) {
  const property = new Property("level", { type: "uint8", ...level });
  const reads = vi.spyOn(property, "describe");
  const joined = [];
  const bind = Bus.prototype.bindSessionPort;
  const binding = vi.spyOn(Bus.prototype, "bindSessionPort").mockImplementation(function (port, options) {
    const onJoined = (session) => {
      joined.push(session);
      options?.onJoined?.(session);
    };
    return bind.call(this, port, { ...options, onJoined });
  });
  const pair = await pairForEntities({ ...deviceWith(property, new Action("go", go)), ...spec }, world);
  binding.mockRestore();
  const sessions = () => joined.filter((session) => session.isOpen).length;
  return { ...pair, property, reads, sessions };
}

/** A volume that cannot be read, beside the panel. */
function brokenVolume(clock) {
  const tries = [];
  const refuse = () => {
    throw serviceError("InvalidState");
  };
  const VolumeRange = { get: () => (tries.push(clock.now()), refuse()) };
  const others = Object.fromEntries(
    Object.keys(Volume.properties).map((name) => [name, { get: refuse, set: refuse }]),
  );
  const implementation = {
    methods: { AdjustVolume() {}, AdjustVolumePercent() {} },
    properties: { ...others, VolumeRange },
  };
  return { tries, extend: (bus) => bus.export("/volume", Volume, implementation, { announced: true }) };
}

test("ten clients that watch a device cost it one session, and one reading", async () => {
  const world = new World();
  const spec = lamp(world.clock);
  const joined = [];
  await world.device({ ...spec, accept: async (joiner) => joined.push(joiner) > 0 });
  const host = await world.appHost();
  const clients = Array.from({ length: 10 }, () => world.client(host));
  const { id } = await world.run(clients[0].devices.find({ query: "Reading Lamp" }));
  const latest = [];
  for (const [index, client] of clients.entries()) {
    void client.entities.watch(index % 2 ? { id } : {}, ({ devices }) => (latest[index] = devices[0]));
  }
  await world.run(clients[3].entities.set({ id, values: { brightness: 5 } }));
  await world.clock.advance(60_000);
  expect(latest.map((state) => valuesOf(state).brightness)).toEqual(Array(10).fill(5));
  expect(joined).toHaveLength(1);
});

test("a panel is read when first asked for, once for a run of commands, and let go after the last", async () => {
  const { world, set, read, reads, sessions, controller, id } = await gadget();
  await world.clock.advance(10_000);
  expect([reads.mock.calls.length, sessions()]).toEqual([0, 0]);

  const watches = Array.from({ length: 10 }, () => watchEntities(controller, id));
  await read();
  const readsOnce = reads.mock.calls.length;
  expect(sessions()).toBe(1);
  for (const watch of watches) watch.stop();
  await world.clock.advance(5_000);
  await read();
  expect(reads.mock.calls.length).toBe(readsOnce);

  // Commands in quick succession are not paced as a drag is.
  for (const level of [1, 2, 3]) {
    await world.clock.advance(30);
    const start = world.clock.now();
    await set({ level });
    expect(world.clock.now() - start).toBeLessThan(10);
  }
  await world.clock.advance(29_000);
  expect(sessions()).toBe(1);
  await world.clock.advance(22_000);
  expect(sessions()).toBe(0);
});

test("a watch carries on while the device is out of reach, and when it restarts", async () => {
  const { world, watch, property, deviceHost, controller, id, set, read } = await gadget();
  const watched = await watch();
  deviceHost.isPlugged = false;
  await world.clock.waitFor(() => !watched.state.online);
  expect(watched.state.problem.code).toBe("device-offline");
  expect(entityOf(watched.state, "level")).toMatchObject({ value: 0, available: false });
  expect(await read()).toBe(watched.state);
  await expect(set({ level: 1 })).rejects.toMatchObject({ code: "device-offline" });

  property.value = 7;
  deviceHost.isPlugged = true;
  await world.clock.waitFor(() => entityOf(watched.state, "level").available);
  expect(watched.state).toMatchObject({ online: true, entities: [{ value: 7 }, {}] });
  expect(watched.state.problem).toBeUndefined();

  await world.run(controller.authentication.unlock(id, "000000"));
  await world.run(controller.config.restart(id));
  await world.clock.waitFor(() => !entityOf(watched.state, "level").available);
  property.value = 8;
  await world.clock.waitFor(() => valuesOf(watched.state).level === 8);
});

test("a change that the session dies of is not repeated, nor is one that waited behind it", async () => {
  const world = new World();
  const sessions = [];
  const spec = lamp(world.clock);
  const transitions = vi.spyOn(spec.bulb, "transition").mockImplementationOnce(() => {
    for (const session of sessions) void session.leave();
    return 0;
  });
  const { controller, id, watch } = await pairForEntities(
    { ...spec, onJoined: (each) => sessions.push(each) },
    world,
  );
  const watched = await watch();
  const changes = [{ power: false }, { brightness: 1 }].map((values) => controller.entities.set(id, values));
  const outcomes = await world.run(Promise.allSettled(changes));
  expect(outcomes.map(({ reason }) => reason?.code)).toEqual(["disconnected", "disconnected"]);
  await world.clock.advance(20);
  expect(watched.state).toMatchObject({ online: true, problem: { code: "disconnected" } });
  await world.clock.waitFor(() => !watched.state.problem);
  await world.clock.advance(60_000);
  expect(transitions).toHaveBeenCalledTimes(1);
});

test("a failing driver hides no other, and is tried ever more rarely, and only while it is watched", async () => {
  const world = new World();
  const { tries, extend } = brokenVolume(world.clock);
  const { watch, set } = await gadget({ spec: { extend } }, world);
  const watched = await watch();
  expect(watched.state).toMatchObject({
    problem: { code: "remote-error" },
    entities: [{ available: true }, {}],
  });
  await world.clock.advance(190_000);
  const pauses = tries.slice(1).map((time, index) => Math.round((time - tries[index]) / 1_000));
  expect(pauses).toEqual([1, 2, 4, 8, 16, 32, 60, 60]);
  expect(watched.changes).toHaveLength(1);
  expect(valuesOf(await set({ level: 4 })).level).toBe(4);

  watched.stop();
  await world.clock.advance(1_000);
  const count = tries.length;
  await world.clock.advance(300_000);
  expect(tries).toHaveLength(count);
});

test("a drag is thinned out and ends on its last value, while every press counts", async () => {
  const taken = [];
  const { world, controller, id, read } = await gadget({
    level: { onSet: (value) => void taken.push(value) },
    go: { onRun: () => void taken.push("go") },
  });
  await read();
  const requests = [];
  for (let level = 1; level <= 100; level++) {
    requests.push(controller.entities.set(id, { level }));
    await world.clock.advance(10);
  }
  requests.push(controller.entities.set(id, { go: null }), controller.entities.set(id, { go: null }));
  await world.run(Promise.all(requests));
  expect(taken.length).toBeLessThanOrEqual(13);
  expect(taken.slice(-3)).toEqual([100, "go", "go"]);
});

test("a device that has stopped answering gets no endless queue", async () => {
  const world = new World();
  const { controller, id, read } = await gadget({ go: { onRun: () => sleep(world.clock, 100) } }, world);
  await read();
  const presses = Array.from({ length: 70 }, () => controller.entities.set(id, { go: null }));
  const outcomes = await world.run(Promise.allSettled(presses));
  expect(outcomes.filter(({ status }) => status === "fulfilled").length).toBeLessThanOrEqual(65);
  expect(outcomes.at(-1).reason.code).toBe("too-large");
});

test("changes that come together are reported together", async () => {
  const { world, watch, property } = await gadget();
  const watched = await watch();
  for (const value of [1, 2, 3]) property.value = value;
  await world.clock.advance(1_000);
  expect(
    watched.changes.map(({ isWholeList, devices }) => [isWholeList, valuesOf(devices[0]).level]),
  ).toEqual([
    [true, 0],
    [false, 3],
  ]);
});

test("a dead device does not hold up the list, and a watch of all sees devices come and go", async () => {
  const { world, controller, deviceHost, id } = await gadget();
  await world.device(oven("Oven"));
  await world.run(controller.find("Oven", 5_000));
  deviceHost.isPlugged = false;
  const start = world.clock.now();
  const states = await world.run(controller.entities.list());
  expect(world.clock.now() - start).toBeLessThanOrEqual(3_000);
  expect(states.map(({ name, loading, entities }) => [name, loading, entities.length])).toEqual([
    ["Gadget", true, 0],
    ["Oven", undefined, 13],
  ]);

  const all = watchEntities(controller);
  await world.device(lamp(world.clock));
  await world.clock.waitFor(() => [...all.states.values()].some((state) => valuesOf(state).power));
  await world.clock.waitFor(() => !all.states.get(id).online);
  await world.run(controller.forgetDevice(id));
  await world.clock.advance(20);
  expect([...all.states.values()].map(({ name }) => name)).toEqual(["Oven", "Reading Lamp"]);
});

test("a list can wait for a controller that has just started to find its devices", async () => {
  const world = new World();
  await world.device(oven("Oven"));
  const controller = await world.controller();
  expect(await world.run(controller.entities.list({ searchMs: 2_000 }))).toMatchObject([{ name: "Oven" }]);
  const start = world.clock.now();
  await world.run(controller.entities.list({ searchMs: 2_000 }));
  expect(world.clock.now()).toBe(start);
});

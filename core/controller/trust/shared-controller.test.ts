// A command shares the app's controller. Whatever passcode it gives, the app must not notice.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { Property } from "../../services/control-panel/widgets.ts";
import { oven } from "../../simulator/devices.ts";
import { valuesOf } from "../../testing/entities.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { kettle } from "../../testing/kettle.ts";
import { deviceWith } from "../../testing/panels.ts";
import { World } from "../../testing/world.ts";

const RIGHT = "000000";
const WRONG = "111111";

/** On every port. */
function countSessions() {
  const sessions = { open: 0, ever: 0 };
  const { joinSession } = Bus.prototype;
  const spy = vi.spyOn(Bus.prototype, "joinSession").mockImplementation(async function (...args) {
    const session = await joinSession.apply(this, args);
    sessions.open++;
    sessions.ever++;
    session.ended.on(() => sessions.open--);
    return session;
  });
  onTestFinished(() => spy.mockRestore());
  return sessions;
}

async function appWith(spec, options = {}) {
  const world = new World();
  const sessions = countSessions();
  const device = await world.device(spec(sessions));
  const host = await world.appHost(options);
  const app = world.client(host);
  const { id } = await world.run(app.devices.find({ query: device.bus.uniqueName }));
  const outcome = (work) =>
    world.run(work).then(
      () => "done",
      ({ code }) => code,
    );
  return {
    world,
    device,
    app,
    id,
    sessions,
    outcome,
    controller: host.controller,
    unlock: (options) => world.run(app.security.unlock({ id, passcode: RIGHT, ...options })),
    read: (client) => outcome(client.config.read({ id })),
    /** A client whose offer stands until it is closed. */
    command(passcode, user) {
      const client = world.client(host);
      client.security.offerPasscode({ id, passcode, user }).catch(() => {});
      return client;
    },
  };
}

describe("a wrong passcode", () => {
  test("fails its own command in spite of a key, and no other client, then or later", async () => {
    const { app, unlock, read, command } = await appWith(() => oven());
    await unlock();
    const [wrong, right] = [command(WRONG), command(RIGHT)];
    const together = await Promise.all([read(wrong), read(app), read(right)]);
    expect(together).toEqual(["wrong-passcode", "done", "done"]);
    expect([await read(wrong), await read(app)]).toEqual(["wrong-passcode", "done"]);
    await wrong.close();
    expect(await read(app)).toBe("done");
  });

  test("does not fail work that begins while it is being tried", async () => {
    const { world, app, id, unlock, read, command } = await appWith(() => oven());
    await unlock();
    for (const ms of [0, 4, 8, 12, 16]) {
      await world.clock.advance(30_000);
      const wrong = command(WRONG);
      const failing = wrong.config.read({ id }).catch(({ code }) => code);
      await world.clock.advance(ms);
      expect([await read(app), await world.run(failing)]).toEqual(["done", "wrong-passcode"]);
      await wrong.close();
    }
  });

  test.for([false, true])("leaves the passcode that is known (remembered: %s)", async (remember) => {
    const place = await appWith(() => oven(), remember ? { dataDir: temporaryFolder() } : {});
    const { world, device, app, id, unlock, read, command, outcome } = place;
    await unlock({ remember });
    const before = (await world.run(app.devices.get({ id }))).passcode;
    expect(await read(command(WRONG))).toBe("wrong-passcode");
    expect(await outcome(app.security.unlock({ id, passcode: WRONG, remember }))).toBe("wrong-passcode");
    expect((await world.run(app.devices.get({ id }))).passcode).toEqual(before);
    await device.bus.security.forgetAll();
    expect(await read(app)).toBe("done");
  });

  test("that is withdrawn gives way to the same client's earlier offer, and then to the key", async () => {
    const { controller, id, unlock, outcome } = await appWith(() => oven());
    const read = () => outcome(controller.config.read(id));
    await unlock();
    const offer = (passcode) => controller.authentication.offerPasscode(id, passcode);
    const [first, second] = [offer(WRONG), offer(RIGHT)];
    expect(await read()).toBe("done");
    second();
    second();
    expect(await read()).toBe("wrong-passcode");
    first();
    expect(await read()).toBe("done");
  });

  test("or a wrong user leaves the app logged on", async () => {
    const spec = () => ({ ...oven(), security: { mechanisms: ["SRP_LOGON"] }, user: "Zoë" });
    const { device, app, unlock, read, command } = await appWith(spec);
    await unlock({ user: "Zoë" });
    expect(await read(command(RIGHT, "Eve"))).toBe("wrong-passcode");
    await device.bus.security.forgetAll();
    expect(await read(app)).toBe("done");
  });
});

describe("a device that is being watched", () => {
  async function watchedGadget({ isUnlocked = true, maxSessions = Infinity } = {}) {
    const code = new Property("code", { type: "uint16", secured: true, value: 7 });
    const place = await appWith((sessions) => ({
      ...deviceWith(code, new Property("open", { type: "boolean" })),
      accept: () => sessions.open < maxSessions,
    }));
    const { world, app, id, sessions } = place;
    if (isUnlocked) await place.unlock();
    await world.clock.advance(30_000);
    const states = [];
    const watching = app.entities.watch({ id }, ({ devices }) => states.push(...devices));
    watching.catch(() => {});
    await world.clock.advance(2_000);
    expect(sessions.open).toBe(1);
    const set = (client, values) => place.outcome(client.entities.set({ id, values }));
    return { ...place, code, states, set };
  }

  test("keeps its one session and its values, whatever commands offer", async () => {
    const { world, app, id, code, states, sessions, set, command, outcome } = await watchedGadget();
    await world.clock.advance(15_000);
    const [wrong, right] = [command(WRONG), command(RIGHT)];
    expect(await set(wrong, { code: 1 })).toBe("wrong-passcode");
    expect(await outcome(wrong.entities.read({ id }))).toBe("wrong-passcode");
    expect([code.value, await set(wrong, { open: true })]).toEqual([7, "done"]);
    expect([await set(right, { code: 2 }), await set(app, { code: 3 })]).toEqual(["done", "done"]);
    await world.clock.advance(100);
    expect(sessions.open).toBe(1);

    const { ever } = sessions;
    await Promise.all([wrong.close(), right.close()]);
    code.value = 4;
    await world.clock.advance(100);
    expect([valuesOf(states.at(-1)).code, sessions.ever]).toEqual([4, ever]);
    expect(states.filter(({ problem }) => problem)).toEqual([]);
  });

  test("and is locked is opened by a command's passcode, also after a wrong one", async () => {
    const { world, states, sessions, set, command } = await watchedGadget({ isUnlocked: false });
    const wrong = command(WRONG);
    expect(await set(wrong, { code: 1 })).toBe("wrong-passcode");
    await wrong.close();
    await world.clock.advance(1_000);
    expect(states.at(-1).problem.code).toBe("passcode-required");

    const right = command(RIGHT);
    expect(await set(right, { code: 2 })).toBe("done");
    await right.close();
    await world.clock.advance(1_000);
    expect([valuesOf(states.at(-1)).code, states.at(-1).problem, sessions.open]).toEqual([2, undefined, 1]);
  });

  test("and has no room for a second session takes only the passcode that it has accepted", async () => {
    const { app, set, command } = await watchedGadget({ maxSessions: 1 });
    expect(await set(command(WRONG), { code: 1 })).toBe("refused");
    expect([await set(command(RIGHT), { code: 2 }), await set(app, { code: 3 })]).toEqual(["done", "done"]);
  });

  test("goes on having a secure property polled while a wrong offer stands", async () => {
    const { world, controller, id, unlock, command, outcome } = await appWith(() => kettle().spec);
    await unlock();
    const serial = {
      path: "/kettle/base/service",
      interface: "com.example.Service",
      kind: "property",
      name: "Serial",
    };
    const stop = new AbortController();
    const observed = [];
    const observer = { started() {}, observed: (each) => observed.push(each) };
    const watching = controller.inspector.watch(id, [serial], observer, stop.signal);
    await world.clock.advance(1_000);
    expect(await outcome(command(WRONG).inspector.get({ id, address: serial }))).toBe("wrong-passcode");
    await world.clock.advance(10_000);
    stop.abort();
    await world.run(watching);
    expect(observed).toMatchObject([{ value: "K-1" }]);
  });
});

test("entities that a command with a wrong passcode was the first to read open for the next client", async () => {
  const spec = () => deviceWith(new Property("code", { type: "uint16", secured: true, value: 7 }));
  const { world, app, id, unlock, command } = await appWith(spec);
  await unlock();
  const wrong = command(WRONG);
  expect((await world.run(wrong.entities.read({ id }))).problem.code).toBe("wrong-passcode");
  await wrong.close();
  expect(valuesOf(await world.run(app.entities.read({ id }))).code).toBe(7);
});

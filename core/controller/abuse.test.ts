// One host misbehaves. Meanwhile a device that comes is found and called as quickly as ever.
import { describe, expect, test } from "vitest";
import { Bus } from "../bus/bus.ts";
import { LEGACY_GROUP } from "../discovery/legacy-discovery.ts";
import { MDNS_GROUP } from "../discovery/mdns-discovery.ts";
import { every } from "../net/clock.ts";
import { cacheName, WHOLE_CACHE } from "../router/sessionless/sessionless-names.ts";
import { EMBEDDED_SETTINGS } from "../router/settings.ts";
import { callDraft, signalDraft } from "../rpc/drafts.ts";
import { defineInterface } from "../rpc/interface.ts";
import { LIMITS_EXCEEDED } from "../rpc/refusals.ts";
import { BUS_OBJECT, Daemon, Introspectable, PEER_PATH } from "../rpc/standard-interfaces.ts";
import { Authentication } from "../security/mechanisms.ts";
import { About } from "../services/about/interfaces.ts";
import { oven } from "../simulator/devices.ts";
import { joinLamp, Lamp, LAMP_NAME, LAMP_PORT, SecureLamp, serveLamp } from "../testing/lamp.ts";
import { canPileUp, RogueHost } from "../testing/rogue-host.ts";
import { World } from "../testing/world.ts";
import { encodeLegacyPacket } from "../wire/legacy-packet.ts";
import { encodeMdnsPacket } from "../wire/mdns-packet.ts";
import { randomGuid } from "../wire/names.ts";
import { variant } from "../wire/values.ts";
import { deviceName } from "./device.ts";
import { MAX_OBJECTS } from "./inspector/tree.ts";

const MIB = 1 << 20;
const Bulk = defineInterface("org.example.Bulk", {
  methods: { Get: { out: { bytes: "ay" } }, Put: { in: { bytes: "ay" } } },
  signals: { Sent: { args: { bytes: "ay" } } },
});
const bytes = new Uint8Array(128_000);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

async function home(limits = {}) {
  const world = new World();
  const host = world.network.addHost();
  const stall = canPileUp(host);
  const settings = { ...EMBEDDED_SETTINGS, limits: { ...EMBEDDED_SETTINGS.limits, ...limits } };
  const controller = await world.controller({ settings }, host);
  const quickly = (work) => world.clock.runUntil(work, 1_000);
  async function expectNewcomerServed() {
    const device = await world.device(oven("Newcomer"));
    const { id } = await quickly(controller.find(device.bus.uniqueName, 5_000));
    expect(JSON.stringify(await quickly(controller.about.read(id)))).toContain("Newcomer");
  }
  return { world, host, controller, stall, quickly, expectNewcomerServed, rogue: new RogueHost(world) };
}

function announcer(bus) {
  const object = bus.export("/About", About, { methods: {}, properties: {} });
  return (name) => {
    const aboutData = new Map([["DeviceName", variant("s", name)]]);
    object.emit("Announce", { version: 1, port: 1, objectDescription: [], aboutData }, { sessionless: true });
  };
}

describe("a peer that never reads", () => {
  async function askingForBulk() {
    const scene = await home();
    const bus = new Bus(scene.controller.router);
    bus.export("/", Bulk, { methods: { Get: () => ({ bytes }), Put() {} } });
    const get = callDraft(Bulk, "Get", {}, { destination: bus.uniqueName, path: "/" });
    const ask = (link, mib) => times(Math.floor((mib * MIB) / bytes.length), () => link.send(get));
    return { ...scene, ask };
  }

  test("is cut off at 16 MiB", async () => {
    const { world, host, stall, rogue, ask, expectNewcomerServed } = await askingForBulk();
    const link = await world.run(rogue.link(host));
    stall(rogue.host.address);
    ask(link, 15);
    await expectNewcomerServed();
    expect(link.stream.isOpen).toBe(true);
    ask(link, 2);
    await world.clock.waitFor(() => !link.stream.isOpen, 10);
    expect(world.warnings).toEqual([expect.stringContaining("stopped reading")]);
  });

  test("gets no more with many connections than the total, and a slow neighbour stays", async () => {
    const { world, host, stall, rogue, ask, expectNewcomerServed } = await askingForBulk();
    const neighbour = new RogueHost(world);
    const slow = await world.run(neighbour.link(host));
    const links = await world.run(Promise.all(times(40, () => rogue.link(host))));
    const waiting = [stall(rogue.host.address), stall(neighbour.host.address)];
    ask(slow, 6);
    for (const link of links) ask(link, 3);
    await expectNewcomerServed();
    expect(waiting[0]() + waiting[1]()).toBeLessThan(68 * MIB);
    expect([slow.stream.isOpen, rogue.openConnections < 25]).toEqual([true, true]);
  });
});

describe("idle connections", () => {
  test("that never finish their greeting push out only each other, and end after 20 s", async () => {
    const { world, host, rogue, expectNewcomerServed } = await home();
    const slow = await world.run(new RogueHost(world).connect(host));
    const streams = await world.run(Promise.all(times(600, () => rogue.connect(host))));
    for (const stream of streams) stream.writeText("\0AUTH ANONYMOUS\r\n");
    await expectNewcomerServed();
    expect([slow.isOpen, rogue.openConnections]).toEqual([true, 255]);
    await world.clock.waitFor(() => rogue.openConnections === 0, 20_000);
  });

  test("that fill the router give way to others in both directions", async () => {
    const { world, host, rogue, expectNewcomerServed } = await home({ maxCompletedConnections: 64 });
    await world.run(Promise.allSettled(times(100, () => rogue.link(host))));
    expect(rogue.openConnections).toBe(64);
    expect((await world.run(new RogueHost(world).link(host))).stream.isOpen).toBe(true);
    await expectNewcomerServed();
  });
});

describe("a host that", () => {
  test("invents routers leaves room and fetches for others", async () => {
    const { world, controller, rogue, expectNewcomerServed } = await home();
    await rogue.invent(4_500, (guid) => [cacheName(WHOLE_CACHE, guid, 1)]);
    await world.clock.advance(10);
    expect(controller.router.discovery.directory.discoveredNames()).toHaveLength(4_096);
    await expectNewcomerServed();
  });

  test("invents names keeps only its share", async () => {
    const { world, controller, rogue, expectNewcomerServed } = await home();
    await rogue.invent(50, (guid) => times(200, (index) => `a.n${guid}.n${index}`));
    await world.clock.advance(10);
    expect(controller.router.discovery.directory.discoveredNames()).toHaveLength(8_192);
    await expectNewcomerServed();
  });

  test("invents devices gives way in the full list", async () => {
    const { world, controller, expectNewcomerServed } = await home();
    const { bus } = await world.app();
    const [prefix] = bus.uniqueName.split(".");
    announcer(bus)("First ghost");
    await world.clock.waitFor(() => controller.devices.all.length === 1, 100);
    const empty = { port: 1, objects: new Map(), fields: new Map() };
    await Promise.all(
      times(4_500, (n) => controller.matcher.hear({ ...empty, busName: `${prefix}.${n + 100}` })),
    );
    expect(controller.devices.all).toHaveLength(4_096);
    await expectNewcomerServed();
    expect(controller.devices.all).toHaveLength(4_096);
  });

  test.for(["another router", "our router"])(
    "changes its announcement endlessly on %s has ten a second shown, and the last",
    async (place) => {
      const { world, controller, expectNewcomerServed } = await home();
      const remote = await world.app();
      const announce = announcer(place === "our router" ? new Bus(controller.router) : remote.bus);
      let [count, changes] = [0, 0];
      controller.devices.changed.on(() => changes++);
      const flood = every(world.clock, 5, () => announce(`Name ${++count}`));
      await world.clock.advance(3_000);
      expect(changes).toBeLessThanOrEqual(20 + 30);
      await expectNewcomerServed();
      flood.cancel();
      await world.clock.waitFor(() => controller.devices.all.map(deviceName).includes(`Name ${count}`), 300);
    },
  );

  test.for(["mDNS", "legacy"])("floods %s searches gets a thousand answered", async (protocol) => {
    const { world, rogue, expectNewcomerServed } = await home();
    let answers = 0;
    const socket = await rogue.socket(() => answers++);
    const names = ["org.alljoyn.BusNode*"];
    const sender = {
      guid: randomGuid(),
      protocolVersion: 12,
      address: rogue.host.address,
      unicastPort: socket.port,
    };
    const query = { kind: "query", transports: 4, names, implements: [] };
    const legacy = encodeLegacyPacket({ version: 1, ttl: 120, questions: [{ names }], answers: [] });
    for (let burstId = 1; burstId <= 1_500; burstId++) {
      if (protocol === "legacy") socket.send(legacy, LEGACY_GROUP);
      else socket.send(encodeMdnsPacket({ ...query, sender: { ...sender, burstId } }), MDNS_GROUP);
    }
    await world.clock.advance(10);
    await expectNewcomerServed();
    // A legacy answer is a packet for each transport.
    expect(answers).toBe(protocol === "mDNS" ? 1_000 : 2_000);
  });
});

describe("a flood", () => {
  test("of calls to a slow method is refused past 4,096, and others are served", async () => {
    const world = new World();
    const lamp = await world.app();
    await serveLamp(lamp.bus);
    const link = await world.run(new RogueHost(world).link(lamp.host));
    const fade = callDraft(Lamp, "Fade", { level: 1, ms: 900 }, { destination: LAMP_NAME, path: "/lamp" });
    const session = await joinLamp(world, (await world.app()).bus);
    times(4_452, () => link.send(fade));
    expect(await world.clock.runUntil(session.proxy("/lamp", Lamp).get("Level"), 10)).toBe(255);
    expect(link.heard.filter(({ errorName }) => errorName === LIMITS_EXCEEDED)).toHaveLength(100);
  });

  test("of signals and calls cannot get a slow receiver cut off", async () => {
    const { world, host, stall, rogue, expectNewcomerServed } = await home();
    const neighbour = new RogueHost(world);
    const [slow, link] = await world.run(Promise.all([neighbour.link(host), rogue.link(host)]));
    const waiting = stall(neighbour.host.address);
    const to = { destination: slow.name, path: "/" };
    times(200, () => link.send(signalDraft(Bulk, "Sent", { bytes }, to)));
    link.send(callDraft(Bulk, "Put", { bytes }, to));
    await expectNewcomerServed();
    expect([slow.stream.isOpen, Math.floor(waiting() / MIB)]).toEqual([true, 8]);
    expect(link.heard.at(-1).errorName).toBe(LIMITS_EXCEEDED);
  });

  test("of joins is refused past 1,024", async () => {
    const world = new World();
    const lamp = await world.app();
    const { sessions } = await serveLamp(lamp.bus);
    const link = await world.run(new RogueHost(world).link(lamp.host));
    const attach = {
      port: LAMP_PORT,
      joiner: link.name,
      host: LAMP_NAME,
      destination: LAMP_NAME,
      linkName: "",
      busAddress: "",
      options: new Map(),
    };
    times(1_100, () => link.send(callDraft(Daemon, "AttachSession", attach, BUS_OBJECT)));
    const session = await joinLamp(world, (await world.app()).bus);
    expect(await world.run(session.proxy("/lamp", Lamp).get("Level"))).toBe(255);
    expect(sessions).toHaveLength(1_024 + 1);
  });
});

describe("the rightful user gets in", () => {
  async function locked() {
    const world = new World();
    const knowing = (passcode) => ({ security: { mechanisms: ["PIN_KEYX"], passcode: () => passcode } });
    const lamp = await world.app(knowing("right"));
    await serveLamp(lamp.bus, { secure: true });
    async function tryFrom({ router }, passcode) {
      const bus = new Bus(router, knowing(passcode));
      const level = (await joinLamp(world, bus)).proxy("/lamp", SecureLamp).get("Level");
      return world
        .run(level)
        .catch(({ message }) => message)
        .finally(() => bus.close());
    }
    return { world, lamp, tryFrom };
  }

  test("while another host guesses passcodes, which gets one guess a minute", async () => {
    const { world, tryFrom } = await locked();
    const [guesser, user] = [await world.app(), await world.app()];
    const outcomes = [];
    for (let count = 0; count < 45; count++) {
      outcomes.push(await tryFrom(guesser, "wrong"));
      if (count >= 30) await world.clock.advance(5_000);
    }
    expect(await tryFrom(user, "right")).toBe(255);
    expect(outcomes.filter((each) => each.includes("not accepted"))).toHaveLength(31);
    expect(outcomes.at(-1)).toMatch("too many wrong passcodes");
  });

  test("while another host begins key exchanges without end", async () => {
    const { world, lamp, tryFrom } = await locked();
    const link = await world.run(new RogueHost(world).link(lamp.host));
    const opening = { guid: randomGuid(), version: 0x40000 };
    times(1_200, () =>
      link.send(
        callDraft(Authentication, "ExchangeGuids", opening, { destination: LAMP_NAME, path: PEER_PATH }),
      ),
    );
    expect(await tryFrom(await world.app(), "right")).toBe(255);
    expect(link.heard.filter(({ errorName }) => errorName === LIMITS_EXCEEDED)).toHaveLength(200);
  });
});

test("the walk of an endless object tree ends, and holds up no other device", async () => {
  const { world, controller, quickly, expectNewcomerServed } = await home();
  const endless = await world.device(oven("Endless"));
  let asked = 0;
  const grow = (path) =>
    endless.bus.export(path, Introspectable, {
      methods: {
        Introspect() {
          asked++;
          for (const child of ["a", "b"]) grow(`${path === "/" ? "" : path}/${child}`);
          return { data: '<node><node name="a"/><node name="b"/></node>' };
        },
      },
    });
  grow("/");
  const { id } = await quickly(controller.find(endless.bus.uniqueName, 5_000));
  const walk = controller.inspector.tree(id);
  await expectNewcomerServed();
  expect(asked).toBeLessThan(100);
  expect((await world.run(walk)).isComplete).toBe(false);
  expect(asked).toBeLessThanOrEqual(MAX_OBJECTS);
});

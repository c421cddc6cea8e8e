// ARDP against the reference's routers and its thin library, on a clean network and on a lossy one.
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { describe, expect, vi } from "vitest";
import { Bus } from "../../core/bus/bus.ts";
import { sleep, systemClock } from "../../core/net/clock.ts";
import { systemNetwork } from "../../core/net/system-network.ts";
import { EMBEDDED_SETTINGS } from "../../core/router/settings.ts";
import { oven } from "../../core/simulator/devices.ts";
import { valuesOf } from "../../core/testing/fields.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { isInstalled } from "../support/processes.ts";
import {
  exportSample,
  find,
  firstDevice,
  NAME,
  PATH,
  Plain,
  PORT,
  Secure,
  securityFor,
  serve,
} from "./peers.ts";

const UDP_ONLY = { settings: { ...EMBEDDED_SETTINGS, listen: [{ transport: "udp", port: 9955 }] } };
const of = (release, program) => (release === "master" ? program : `../${release}/bin/${program}`);
const LONGEST_TEXT = 130_000;

async function expectEchoes(proxy, sizes) {
  const texts = sizes.map((size) => randomBytes(size / 2).toString("hex"));
  const replies = await Promise.all(
    texts.map((text) => proxy.methods.my_ping({ text }, { timeoutMs: 50_000 })),
  );
  expect(replies.map(({ text }, index) => text === texts[index])).toEqual(texts.map(() => true));
}

async function join(router) {
  const bus = new Bus(await router);
  await find(bus);
  return { bus, session: await bus.joinSession(NAME, PORT, { transports: ["udp"] }) };
}

describe.for(["master", "16.10", "15.04", "14.12"])("over UDP, %s's", (release) => {
  const run = test.runIf(hasReference(of(release, "bbservice")));

  run("bbservice echoes short and long messages", async ({ lan, here }) => {
    await lan.startReference(of(release, "bbservice"), "-u", "-n", NAME);
    const { session } = await join(here.router());
    await expectEchoes(session.proxy(PATH, Plain), [
      2,
      1_400,
      5_000,
      LONGEST_TEXT,
      60_000,
      ...Array(200).fill(10),
    ]);
  });

  run("bbclient calls us", async ({ lan, here }) => {
    const { origins } = await serve(new Bus(await here.router(UDP_ONLY)), Plain);
    const client = await lan.startReference(of(release, "bbclient"), "-u", "-d", "-n", NAME, "-c", "50");
    expect([await client.exited, origins.length]).toEqual([0, 50]);
  });

  run("AboutService is listed and read", async ({ lan, here }) => {
    await lan.startReference(of(release, "AboutService"));
    const controller = await here.controller(UDP_ONLY);
    const about = await controller.about.read((await firstDevice(controller)).id);
    expect([about.isPartial, valuesOf(about).DeviceName]).toEqual([false, "My Device Name"]);
  });

  run("AboutClient reads our oven", async ({ lan, here }) => {
    await here.device({ ...oven(), extend: exportSample }, UDP_ONLY);
    const client = await lan.startReference(of(release, "AboutClient"));
    await client.printed(/Echo method reply/);
    expect(client.stdout).toContain("A simulated built-in convection oven.");
  });
});

describe.runIf(hasReference("bbservice", "bbsig") && isInstalled("nft"))(
  "with one datagram in ten lost",
  () => {
    test("bbservice echoes short and long messages", async ({ lan, here }) => {
      const host = await lan.addHost();
      const dropped = host.loseUdp(10);
      host.startReference("bbservice", "-u", "-n", NAME);
      const { session } = await join(here.router());
      await expectEchoes(session.proxy(PATH, Plain), [LONGEST_TEXT, ...Array(100).fill(3_000), LONGEST_TEXT]);
      expect(dropped()).toBeGreaterThan(10);
    });

    test.for([0, 30])(
      "bbsig's signals arrive, unless they outlive their %i ms",
      async (ttl, { lan, here }) => {
        const bus = new Bus(await here.router(UDP_ONLY));
        const sessions = [];
        await serve(bus, Plain, { onJoined: (session) => sessions.push(session) });
        let heard = 0;
        await bus.subscribe(Plain, "my_signal", () => heard++);
        const host = await lan.addHost();
        host.loseUdp(10);
        const signals = ["-c", "300", "-r", "5", "-ttl", `${ttl}`];
        // It then waits, so that the session is seen to have survived.
        host.startReference("bbsig", "-u", "-d", "-n", NAME, ...signals, "-s", "-y", "60000");
        await vi.waitFor(() => expect(heard).toBeGreaterThan(ttl ? 0 : 299), 60_000);
        await sleep(systemClock, ttl ? 6_000 : 0);

        expect([heard < 300, sessions.map(({ isOpen }) => isOpen)]).toEqual([ttl > 0, [true]]);
      },
    );

    test("bbservice skips our signals that have expired, and carries on", async ({ lan, here }) => {
      const host = await lan.addHost();
      host.loseUdp(10);
      const service = host.startReference("bbservice", "-u", "-n", NAME, "-i", "1");
      const { bus, session } = await join(here.router());
      const object = bus.export(PATH, Plain, { methods: {} });
      const entries = new Map([[1, "x".repeat(3_000)]]);
      for (let count = 0; count < 100; count++) {
        object.emit("my_signal", { entries }, { sessionId: session.id, ttl: 20 });
        await sleep(systemClock, 25);
      }
      await expectEchoes(session.proxy(PATH, Plain), [10]);
      const heard = service.stdout.match(/RxSignal/g).length;

      expect([heard > 0, heard < 100]).toEqual([true, true]);
    });
  },
);

/** Repeats one datagram in five, and holds back as many in the directions that are named. */
function unruly(...late) {
  const disturbed =
    (direction, pass) =>
    (...datagram) => {
      if (Math.random() < 0.2) pass(...datagram);
      if (late.includes(direction) && Math.random() < 0.2) setTimeout(pass, 10 * Math.random(), ...datagram);
      else pass(...datagram);
    };
  const wrap = (open) => async (address, handlers) => {
    const socket = await open(address, { ...handlers, onDatagram: disturbed("in", handlers.onDatagram) });
    return { ...socket, send: disturbed("out", socket.send) };
  };
  const { bindSocket, connectSocket } = systemNetwork;
  return { network: { ...systemNetwork, bindSocket: wrap(bindSocket), connectSocket: wrap(connectSocket) } };
}

// Ours are not held back, as a C++ router resets the connection when an old receipt arrives.
test.runIf(hasReference("bbservice"))(
  "bbservice echoes, with datagrams repeated and reordered",
  async ({ lan, here }) => {
    await lan.startReference("bbservice", "-u", "-n", NAME);
    const proxy = (await join(here.router(unruly("in")))).session.proxy(PATH, Plain);
    for (let round = 0; round < 20; round++) await expectEchoes(proxy, [2, 30_000, 500]);
  },
);

describe.runIf(hasReference("alljoyn-daemon", "../bare/bin/bbservice"))("alljoyn-daemon on UDP alone", () => {
  async function behindDaemon(lan, sandbox, program, ...args) {
    const host = await lan.addHost();
    const file = `${sandbox.folder()}/udp.conf`;
    const listen = ["unix:abstract=alljoyn", "udp:iface=*,port=9955"].map(
      (each) => `<listen>${each}</listen>`,
    );
    writeFileSync(file, `<busconfig>${listen.join("")}</busconfig>`);
    await host
      .startReference("alljoyn-daemon", `--config-file=${file}`, "--nofork", "--print-address")
      .printed(/unix:/);
    return host.startReference(`../bare/bin/${program}`, ...args);
  }

  test("takes our link to its service", async ({ lan, here, sandbox }) => {
    await behindDaemon(lan, sandbox, "bbservice", "-n", NAME);
    const bus = new Bus(await here.router());
    await find(bus);
    await expectEchoes((await bus.joinSession(NAME, PORT)).proxy(PATH, Plain), [2, LONGEST_TEXT]);
  });

  test("links its client to us", async ({ lan, here, sandbox }) => {
    const { origins } = await serve(new Bus(await here.router()), Plain);
    const client = await behindDaemon(lan, sandbox, "bbclient", "-d", "-n", NAME, "-c", "5");
    expect([await client.exited, origins.length]).toEqual([0, 5]);
  });
});

describe.runIf(hasReference("ThinServiceUdp", "ThinClientUdp") && isInstalled("nft"))(
  "the thin library",
  () => {
    const THIN_NAME = "org.alljoyn.svclite";
    const security = securityFor(["ECDHE_NULL"]);

    test.for([
      ["a clean network", 0, {}],
      ["a lossy one", 10, {}],
      ["one that repeats and reorders", 0, unruly("in", "out")],
    ])("its service attaches and echoes, on %s", async ([, percent, options], { lan, here }) => {
      const bus = new Bus(await here.router(options), { security });
      const host = await lan.addHost();
      host.loseUdp(percent);
      host.startReference("ThinServiceUdp");
      await new Promise((found) => bus.findNames(THIN_NAME, { found }));
      const proxy = (await bus.joinSession(THIN_NAME, PORT)).proxy(PATH, Secure);
      await expectEchoes(proxy, [2, 1_400, 4_000, 4_000, ...Array(20).fill(100)]);
    });

    test("its client attaches, and calls a service behind another router", async ({ lan, here }) => {
      await here.router();
      const bus = new Bus(await here.router({ ...UDP_ONLY, maxThinClients: 0 }), { security });
      const { origins } = await serve(bus, Secure);
      await bus.requestName(THIN_NAME);
      await bus.advertiseName(THIN_NAME);
      await (await lan.startReference("ThinClientUdp", "-e", "ECDHE_NULL")).printed(/Got ping reply/);
      expect(origins[0]).toMatchObject({ encrypted: true });
    });
  },
);

describe.runIf(hasReference("bbservice", "bbclient", "ThinServiceUdp"))("on a link with no IPv4", () => {
  test("bbservice is found, pinged and called", async ({ lan, here }) => {
    lan.dropIpv4();
    (await lan.addHost({ ipv4: false })).startReference("bbservice", "-n", NAME);
    const { session } = await join(here.router());
    await expectEchoes(session.proxy(PATH, Plain), [2, LONGEST_TEXT]);
    const bystander = new Bus(await here.router());
    await find(bystander);
    expect(await bystander.ping(NAME)).toBe("alive");
  });

  test("bbclient finds and calls us", async ({ lan, here }) => {
    lan.dropIpv4();
    const { origins } = await serve(new Bus(await here.router()), Plain);
    const client = (await lan.addHost({ ipv4: false })).startReference(
      "bbclient",
      "-d",
      "-n",
      NAME,
      "-c",
      "5",
    );
    await vi.waitFor(() => expect(origins, client.stdout + client.stderr).toHaveLength(5), 20_000);
  });

  test("a thin service attaches", async ({ lan, here }) => {
    lan.dropIpv4();
    const bus = new Bus(await here.router());
    (await lan.addHost({ ipv4: false })).startReference("ThinServiceUdp");
    await new Promise((found) => bus.findNames("org.alljoyn.svclite", { found }));
    expect(await bus.ping("org.alljoyn.svclite")).toBe("alive");
  });
});

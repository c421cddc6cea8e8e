// The UPnP host over real sockets. Its clock moves only when a test says so.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { describe, expect, vi } from "vitest";
import { startUpnpHost } from "../core/bridges/dlna/upnp/host.ts";
import { FakeClock } from "../core/testing/fake-clock.ts";
import { hasLoopbackAliases } from "../core/testing/system.ts";
import {
  createMixer,
  headersOf,
  MIXER_TYPE,
  searchFor,
  SET_ARGUMENTS,
  soapCall,
  upnpDevice,
} from "../core/testing/upnp.ts";
import { test } from "./support/fixtures.ts";
import { BRIDGE, hasLan, ip } from "./support/lan.ts";
import { isInstalled, type Sandbox } from "./support/processes.ts";

const EVENTS = "/a/Mixer/events";
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

async function start(sandbox: Sandbox, options: { port?: number; interfaces?: string[] } = { port: 0 }) {
  const clock = new FakeClock();
  const reports = [];
  const report = {
    running: () => reports.push("running"),
    failing: (message) => reports.push(`failing: ${message}`),
    problem: (message) => reports.push(`problem: ${message}`),
  };
  const host = await startUpnpHost({ interfaces: ["lo"], clock, report, ...options });
  sandbox.defer(async () => {
    await host.close();
    await eventually(() => expect(clock.pendingTimers).toBe(0));
  });
  const mixer = createMixer();
  host.offer([upnpDevice("a", mixer.service)]);

  async function ask(method: string, path: string, headers = {}, body = "", localAddress = "127.0.0.1") {
    const asking = request({ host: "127.0.0.1", port: host.port, localAddress, method, path, headers });
    const [response] = await once(asking.on("error", () => {}).end(body), "response");
    return { status: response.statusCode, ...response.headers, body: await text(response) };
  }
  const call = (action: string, args = "", headers = {}) =>
    ask(
      "POST",
      "/a/Mixer/control",
      { SOAPACTION: `"${MIXER_TYPE}#${action}"`, ...headers },
      soapCall(action, args),
    );
  const subscribe = (callback: string, headers = {}) =>
    ask("SUBSCRIBE", EVENTS, { NT: "upnp:event", CALLBACK: `<${callback}>`, ...headers });
  const waits = vi.spyOn(clock, "after");
  /** Lets the time pass that the host waits for next, once it has begun to wait. */
  const pass = async (ms: number) => {
    await eventually(() => expect(waits).toHaveBeenLastCalledWith(ms, expect.anything()));
    await clock.advance(ms);
  };
  return { host, clock, reports, mixer, ask, call, subscribe, pass };
}

/** A controller's server for events. With no status it stalls. */
async function listen(sandbox: Sandbox, status?: number, headers = {}) {
  const listener = { status, events: [], sids: [], url: "", port: 0 };
  const server = createServer(async (event, response) => {
    const values = [...(await text(event)).matchAll(/<e:property><(\w+)>(.*?)</g)];
    listener.sids.push(event.headers.sid);
    listener.events.push(
      `${event.headers.seq}: ${values.map(([, name, value]) => `${name}=${value}`).join(" ")}`,
    );
    if (listener.status) response.writeHead(listener.status, headers).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  sandbox.defer(() => server.close().closeAllConnections());
  listener.port = server.address().port;
  listener.url = `http://127.0.0.1:${listener.port}/`;
  const got = (...events: string[]) => eventually(() => expect(listener.events).toEqual(events));
  return Object.assign(listener, { got, server });
}

test("it describes a device, runs its actions, and turns away web pages", async ({ sandbox }) => {
  const { host, reports, mixer, ask, call, pass } = await start(sandbox);
  host.offer([upnpDevice("a", mixer.service, "Tom & <Jerry>\0")]);
  const { body } = await ask("GET", "/a/description.xml");
  expect(body).toContain("<friendlyName>Tom &amp; &lt;Jerry&gt;</friendlyName>");
  const follow = (tag: string) => ask("GET", new RegExp(`<${tag}>(.*?)<`).exec(body)[1]);
  expect((await follow("SCPDURL")).body).toContain("<minimum>0</minimum><maximum>100</maximum>");
  expect((await follow("url")).body).toMatch(/^.PNG/);
  expect(await follow("controlURL")).toMatchObject({ status: 405, allow: "POST" });

  const refused = await Promise.all([
    call("Set", SET_ARGUMENTS, { Host: `rebound.example:${host.port}` }),
    call("Set", SET_ARGUMENTS, { Origin: "http://page.example" }),
    ask("POST", "/a/Mixer/control", {}, soapCall("Set", SET_ARGUMENTS)),
    call("Set", SET_ARGUMENTS.padEnd(128 * 1024)),
    ask("GET", "/b/description.xml"),
  ]);
  expect(refused.map(({ status }) => status)).toEqual([403, 403, 400, 413, 404]);
  expect(mixer.values).toEqual({ Volume: 10, Mute: false });

  expect((await call("Set", SET_ARGUMENTS)).body).toMatch(/127\.0\.0\.1.*isOverLoopback&quot;:true/);
  expect(mixer.values).toEqual({ Volume: 40, Mute: true });
  const fault = (pattern: RegExp) => ({ status: 500, body: expect.stringMatching(pattern) });
  expect(await call("Refuse")).toMatchObject(fault(/>701<.*>Not &lt;now&gt;\.</));
  expect(await call("Break")).toMatchObject(fault(/>501<.*>The action failed\.</));
  const hanging = call("Hang");
  await pass(30_000);
  expect(await hanging).toMatchObject(fault(/>501<.*in time/));
  expect(reports).toEqual(["running", "problem: An action of Mixer failed: A private detail"]);
});

test("a subscriber gets all values, then merged changes in order, beside one that stalls", async ({
  sandbox,
}) => {
  const { host, mixer, subscribe, pass } = await start(sandbox);
  const stalled = await listen(sandbox);
  const phone = await listen(sandbox, 200);
  await subscribe(stalled.url);
  await stalled.got("0: Volume=10 Mute=0");
  const { sid } = await subscribe(phone.url);
  await phone.got("0: Volume=10 Mute=0");
  for (let Volume = 11; Volume <= 50; Volume++) mixer.set({ Volume });
  await pass(200);
  await phone.got("0: Volume=10 Mute=0", "1: Volume=50");

  // The same device, made anew under another name.
  const successor = createMixer();
  successor.set({ Volume: 50, Mute: true });
  const toEvent = (changes) => ({ LastChange: Object.keys(changes).join() });
  host.offer([upnpDevice("a", { ...successor.service, toEvent }, "Hall")]);
  await pass(200);
  await phone.got("0: Volume=10 Mute=0", "1: Volume=50", "2: LastChange=Mute");
  expect(new Set(phone.sids)).toEqual(new Set([sid]));
  expect(stalled.events).toHaveLength(1);
});

test("a subscriber that stalls or redirects is tried again with all values", async ({ sandbox }) => {
  const { mixer, subscribe, pass } = await start(sandbox);
  const elsewhere = await listen(sandbox, 200);
  const phone = await listen(sandbox, 200, { Location: elsewhere.url });
  await subscribe(phone.url);
  await pass(200);
  phone.status = 307;
  mixer.set({ Volume: 11 });
  await pass(1000);
  phone.status = undefined;
  await phone.got("0: Volume=10 Mute=0", "1: Volume=11", "2: Volume=11 Mute=0");
  phone.status = 200;
  mixer.set({ Volume: 12 });
  await pass(30_000);
  await pass(2000);
  await eventually(() => expect(phone.events.slice(3)).toEqual(["3: Volume=12 Mute=0"]));
  expect(elsewhere.events).toEqual([]);
});

test("a subscription lasts until it expires, is cancelled, is crowded out or loses its device", async ({
  sandbox,
}) => {
  const { host, clock, mixer, ask, subscribe } = await start(sandbox);
  const { url } = await listen(sandbox, 200);
  const renew = async ({ sid }, headers = {}) =>
    (await ask("SUBSCRIBE", EVENTS, { SID: sid, TIMEOUT: "Second-60", ...headers })).status;
  const brief = await subscribe(url, { TIMEOUT: "Second-60" });
  const long = await subscribe(url, { TIMEOUT: "Second-infinite" });
  expect([brief.timeout, long.timeout]).toEqual(["Second-60", "Second-1800"]);
  for (const [ms, status] of [
    [59_000, 200],
    [59_000, 200],
    [61_000, 412],
  ]) {
    await clock.advance(ms);
    expect(await renew(brief)).toBe(status);
  }
  expect(await renew(long, { NT: "upnp:event" })).toBe(400);
  expect((await subscribe(url, { NT: "other" })).status).toBe(412);
  expect((await subscribe(url.replace("127.0.0.1", "localhost"))).status).toBe(412);
  expect((await ask("UNSUBSCRIBE", EVENTS, { SID: long.sid })).status).toBe(200);
  expect(await renew(long)).toBe(412);

  const many = [];
  while (many.length < 9) many.push(await subscribe(url));
  expect([await renew(many[0]), await renew(many[1])]).toEqual([412, 200]);
  host.offer([]);
  host.offer([upnpDevice("a", mixer.service)]);
  expect(await renew(many[1])).toBe(412);
});

test.runIf(hasLoopbackAliases)(
  "one host's idle connections are bounded, and leave room for another",
  async ({ sandbox }) => {
    const { host, clock, ask } = await start(sandbox);
    const sockets = Array.from({ length: 130 }, () =>
      connect(host.port, "127.0.0.1")
        .on("error", () => {})
        .resume(),
    );
    const countOpen = () => sockets.filter(({ destroyed }) => !destroyed).length;
    await eventually(() => expect(countOpen()).toBe(128));
    expect((await ask("GET", "/a/description.xml", {}, "", "127.0.0.2")).status).toBe(200);
    await clock.advance(10_000);
    await eventually(() => expect(countOpen()).toBe(0));
  },
);

test("a named port that is taken is waited for, and the default one is given up", async ({ sandbox }) => {
  const { port, server } = await listen(sandbox);
  const { clock, reports, ask } = await start(sandbox, { port });
  server.close();
  await clock.advance(5000);
  await eventually(() =>
    expect(reports).toEqual([`failing: Port ${port} is in use by another program.`, "running"]),
  );
  expect((await ask("GET", "/a/description.xml")).status).toBe(200);

  await start(sandbox, {});
  const second = await start(sandbox, {});
  expect(second.reports).toEqual(["running"]);
  expect(second.host.port).not.toBe(9961);
});

describe.runIf(hasLan && isInstalled("socat"))("on a test network", () => {
  test("it answers its own subnet alone, and follows its adapter", async ({ sandbox, lan }) => {
    const phone = await lan.addHost();
    // The same wire carries a second subnet, which is on an adapter that was not chosen.
    ip(`address add 10.78.0.1/24 dev ${BRIDGE} label ${BRIDGE}:1`);
    phone.ip("address add 10.78.0.2/24 dev eth0");
    const { clock, reports } = await start(sandbox, { interfaces: [BRIDGE] });
    const send = (address: string, message: string) => {
      const socat = phone.start(["socat", "-t0", "-", address]);
      socat.child.stdin.write(message);
      return socat;
    };
    const search = (from: string, to = "239.255.255.250") =>
      send(`UDP4-DATAGRAM:${to}:1900,bind=${from}`, searchFor("uuid:a", ""));
    const subscribe = async (from: string, to: string, callback = from) => {
      const headers = `HOST: ${to}:9961\r\nNT: upnp:event\r\nCALLBACK: <http://${callback}:4000/>`;
      const socat = send(
        `TCP4:${to}:9961,bind=${from}`,
        `SUBSCRIBE ${EVENTS} HTTP/1.1\r\n${headers}\r\n\r\n`,
      );
      await socat.exited;
      return socat.stdout.slice(9, 12);
    };

    const events = phone.start(["socat", "-d", "-d", "TCP4-LISTEN:4000", "-"]);
    await events.printed(/listening/);
    const strangers = [search("10.78.0.2"), search("10.78.0.2", "10.77.0.1")];
    const statuses = await Promise.all([
      subscribe("10.78.0.2", "10.77.0.1"),
      subscribe("10.78.0.2", "10.78.0.1"),
      ...["127.0.0.1", "10.77.0.1", "10.78.0.2"].map((callback) =>
        subscribe(phone.address, "10.77.0.1", callback),
      ),
      subscribe(phone.address, "10.77.0.1"),
    ]);
    expect(statuses).toEqual(["", "", "412", "412", "412", "200"]);
    await events.printed(/<Volume>10</);
    const location = async (to?: string) =>
      headersOf((await search(phone.address, to).printed(/[^]*\r\n\r\n/))[0]).LOCATION;
    expect(await location("10.77.0.1")).toBe("http://10.77.0.1:9961/a/description.xml");
    expect(strangers.map(({ stdout }) => stdout)).toEqual(["", ""]);

    ip(`address delete 10.77.0.1/24 dev ${BRIDGE}`);
    ip(`address add 169.254.7.1/16 dev ${BRIDGE}`);
    await clock.advance(2000);
    await eventually(() => expect(reports.at(-1)).toMatch(/^failing: None of the chosen adapters \(br0\)/));
    ip(`address add 10.77.0.9/24 dev ${BRIDGE}`);
    await clock.advance(2000);
    await eventually(() => expect(reports.at(-1)).toBe("running"));
    expect(await location()).toBe("http://10.77.0.9:9961/a/description.xml");
  });
});

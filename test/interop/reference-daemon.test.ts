// `joynery router` beside alljoyn-daemon: the same files must have the same effects.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { chmodSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { decode } from "dns-packet";
import { describe, expect, vi } from "vitest";
import { MDNS_GROUP } from "../../core/discovery/mdns-discovery.ts";
import { ATTEMPTS, POLICY_CASES } from "../../core/testing/policy-cases.ts";
import { BEST, RANKED, WORST } from "../../core/testing/ranked-routers.ts";
import { recorded } from "../../core/testing/recorded.ts";
import { decodeMdnsPacket, encodeMdnsPacket } from "../../core/wire/mdns-packet.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { isInstalled, JOYNERY } from "../support/processes.ts";
import { NAME, PATH } from "./peers.ts";

const reference = (program) => join(process.env.ALLJOYN_REFERENCE_BIN ?? "", program);
/** The usual build ignores policies. This one has POLICYDB=on. */
const POLICY_DAEMON = "../policy/bin/alljoyn-daemon";
const bare = (program) => `../bare/bin/${program}`;
const routers = (daemon) => [
  { name: "alljoyn-daemon", command: [reference(daemon), "--nofork"] },
  { name: "joynery router", command: [...JOYNERY, "router", "--nofork"] },
];

const LISTEN = "<listen>unix:abstract=alljoyn</listen><listen>tcp:iface=*,port=9955</listen>";
const tagsOf = (items) =>
  items
    .map(({ kind, name, value }) =>
      kind === "listen" ? `<listen>${name}:${value}</listen>` : `<${kind} name="${name}">${value}</${kind}>`,
    )
    .join("");

async function startRouter({ lan, sandbox }, command, tags) {
  const host = await lan.addHost();
  const file = join(sandbox.folder(), "router.conf");
  const write = (content) => writeFileSync(file, `<busconfig>${content}</busconfig>`);
  write(tags);
  const running = host.start([...command, `--config-file=${file}`, "--print-address=1"]);
  await running.printed(/guid=|^\n/m);
  return { host, running, write };
}

/** Sends a thin client's search until the router answers. */
async function priorityOf(address) {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "10.77.0.1"), "listening");
  socket.setMulticastInterface("10.77.0.1");
  const query = decodeMdnsPacket(recorded.thinQuery);
  const sender = { ...query.sender, address: "10.77.0.1", unicastPort: socket.address().port };
  const search = () => {
    const guid = crypto.randomUUID().replaceAll("-", "");
    socket.send(
      encodeMdnsPacket({ ...query, sender: { ...sender, guid } }),
      MDNS_GROUP.port,
      MDNS_GROUP.address,
    );
  };
  const timer = setInterval(search, 200);
  const [bytes, from] = await once(socket, "message").finally(() => (clearInterval(timer), socket.close()));
  expect(from.address).toBe(address);
  return decode(bytes).answers.find(({ type }) => type === "SRV").data.priority;
}

/** Resolves to whether it was taken. It stays attached. */
function attachThinClient(sandbox, address) {
  const socket = connect(9955, address).on("error", () => {});
  sandbox.defer(() => socket.destroy());
  socket.write("\0AUTH ANONYMOUS\nINFORM_PROTO_VERSION 10\nBEGIN 20e6045915e11a1bb87ac3dc552aa19b\n");
  socket.write(recorded.thinHello);
  return new Promise((resolve) => {
    let heard = "";
    socket.on("close", () => resolve(false));
    socket.on("data", (bytes) => {
      const [, type] = /\nl(.)/s.exec((heard += bytes.toString("latin1"))) ?? [];
      if (type) resolve(type === "\x02");
    });
  });
}

describe.skipIf(!hasReference("alljoyn-daemon")).each(routers("alljoyn-daemon"))("$name", ({ command }) => {
  test.for(RANKED)(
    "sends its priority: $name",
    async ({ items, clients = 0, priority }, { lan, sandbox }) => {
      const { host } = await startRouter({ lan, sandbox }, command, tagsOf(items));
      await priorityOf(host.address);
      for (let count = 0; count < clients; count++) await attachThinClient(sandbox, host.address);
      await expect.poll(() => priorityOf(host.address), { timeout: 3_000 }).toBe(priority);
    },
  );

  test.for(["max_remote_clients_tcp", "max_untrusted_clients", "max_completed_connections"])(
    "takes no more clients than %s",
    async (limit, { lan, sandbox }) => {
      const { host } = await startRouter(
        { lan, sandbox },
        command,
        `${LISTEN}<limit name="${limit}">2</limit>`,
      );
      await priorityOf(host.address);
      const taken = [];
      for (let count = 0; count < 3; count++) taken.push(await attachThinClient(sandbox, host.address));
      expect(taken).toEqual([true, true, false]);
    },
  );
});

test.skipIf(!hasReference("alljoyn-daemon", "ThinService")).for([
  ["ours", BEST, WORST],
  ["the reference", WORST, BEST],
])(
  "a thin client chooses the better ranked router: %s",
  async ([chosen, ourRank, itsRank], { lan, sandbox }) => {
    const [its, ours] = routers("alljoyn-daemon");
    const hosts = {
      ours: (await startRouter({ lan, sandbox }, ours.command, LISTEN + tagsOf(ourRank))).host,
      "the reference": (await startRouter({ lan, sandbox }, its.command, LISTEN + tagsOf(itsRank))).host,
    };
    const thin = await lan.addHost();
    thin.startReference("ThinService");
    const connections = async () => {
      const listing = thin.start(["ss", "--tcp", "--numeric", "--no-header", "state", "established"]);
      await listing.exited;
      return listing.stdout.match(/[\d.]+(?=:9955)/g);
    };
    await expect.poll(connections, { timeout: 30_000, interval: 500 }).toEqual([hosts[chosen].address]);
  },
);

const canPlayUsers = process.getuid?.() === 0 && isInstalled("setpriv") && isInstalled("dbus-send");

// alljoyn-daemon asks for credentials (SO_PASSCRED) only after it accepts a connection. It takes a client that
// writes in between for nobody, so its cases fail now and then unless it asks on the listening socket.
describe
  .skipIf(!canPlayUsers || !hasReference(POLICY_DAEMON, bare("bbservice")))
  .each(routers(POLICY_DAEMON))("the policy of $name", ({ command }) => {
  /** Root may always reload, so that one router serves all cases. */
  const RELOADING =
    '<policy context="mandatory"><allow user="root"/><allow send_member="ReloadConfig"/></policy>';
  const FOR_ROOT = '<policy user="root"><allow receive_sender="org.alljoyn.Bus"/></policy>';
  const GROUPS = { root: "root", daemon: "daemon", nobody: "nogroup" };

  async function setUp({ lan, sandbox }, policy = "") {
    const { host, write } = await startRouter({ lan, sandbox }, command, LISTEN + policy);
    const runAs = (user, ...words) => {
      const home = sandbox.folder();
      chmodSync(home, 0o777);
      const identity = ["setpriv", `--reuid=${user}`, `--regid=${GROUPS[user]}`, "--clear-groups"];
      return host.start([...identity, "env", `HOME=${home}`, ...words]);
    };
    const call = async (user, destination, ...words) => {
      const options = ["--bus=unix:abstract=alljoyn", "--print-reply", "--reply-timeout=2000"];
      const running = runAs(user, "timeout", "3", "dbus-send", ...options, `--dest=${destination}`, ...words);
      await running.exited;
      return running.stdout + running.stderr;
    };
    const callBus = (user, member, ...args) =>
      call(user, "org.freedesktop.DBus", "/org/freedesktop/DBus", `org.freedesktop.DBus.${member}`, ...args);
    const service = runAs("daemon", reference(bare("bbservice")), "-n", NAME, "-i", "1");
    const unique = await vi.waitFor(
      async () => /string "(:.*)"/.exec(await callBus("root", "GetNameOwner", `string:${NAME}`))[1],
      10_000,
    );
    const apply = async (tags) => {
      write(LISTEN + tags + RELOADING + FOR_ROOT);
      const reply = await call("root", "org.alljoyn.Bus", "/org/alljoyn/Bus", "org.alljoyn.Bus.ReloadConfig");
      expect(reply).toContain("boolean true");
    };
    return { runAs, call, callBus, service, unique, apply };
  }

  test("decides who connects, owns and calls", { timeout: 300_000 }, async ({ lan, sandbox }) => {
    const { call, callBus, unique, apply } = await setUp({ lan, sandbox });
    const ping = (user, name, member = "my_ping") =>
      call(user, name, PATH, `org.alljoyn.alljoyn_test.${member}`, "string:hello");
    const attempts = {
      bus: () => callBus("nobody", "GetId"),
      own: () => callBus("nobody", "RequestName", "string:com.example.App", "uint32:0"),
      call: () => ping("nobody", NAME),
      unique: () => ping("nobody", unique),
      error: () => ping("nobody", NAME, "missing"),
      peer: () => ping("daemon", NAME),
    };
    for (const [policy, refused] of POLICY_CASES) {
      await apply(policy);
      const outputs = await Promise.all(ATTEMPTS.map((name) => attempts[name]()));
      const failed = ATTEMPTS.filter((_, index) => !/^method return|NO_SUCH_MEMBER/.test(outputs[index]));
      expect.soft(failed.join(" "), policy).toBe(refused);
    }
  });

  test("holds for sessions and signals, from this computer and from another", async ({ lan, sandbox }) => {
    const { runAs, service, apply } = await setUp({ lan, sandbox });
    const other = await lan.addHost();
    const pings = async (running) => {
      const isAnswered = await running.printed(/returned "Ping String/, 8_000).then(Boolean, () => false);
      await running.stop();
      return isAnswered;
    };
    const signals = async (running) => {
      const before = service.stdout.length;
      const hasArrived = () => expect(service.stdout.slice(before)).toContain("RxSignal");
      return vi
        .waitFor(hasArrived, 4_000)
        .then(
          () => true,
          () => false,
        )
        .finally(() => running.stop());
    };
    const outcomes = async (rules, scope = 'context="default"') => {
      await apply(`<policy ${scope}>${rules}</policy>`);
      const [local, remote, signal] = await Promise.all([
        pings(runAs("nobody", reference(bare("bbclient")), "-n", NAME, "-d", "-c", "1")),
        pings(other.startReference("bbclient", "-n", NAME, "-d", "-t", "-c", "1")),
        signals(runAs("nobody", reference(bare("bbsig")), "-n", NAME, "-d", "-r", "100")),
      ]);
      return { local, remote, signal };
    };
    const expectOutcomes = async (expected, ...policy) =>
      expect.soft(await outcomes(...policy), policy[0]).toEqual(expected);

    await expectOutcomes({ local: true, remote: true, signal: true }, '<deny own="a.b"/>');
    await expectOutcomes({ local: false, remote: false, signal: true }, '<deny send_member="my_ping"/>');
    await expectOutcomes({ local: true, remote: true, signal: false }, '<deny receive_member="my_signal"/>');
    await expectOutcomes(
      { local: true, remote: false, signal: true },
      '<deny send_member="my_ping"/></policy><policy user="nobody"><allow send_member="my_ping"/>',
    );
    await expectOutcomes(
      { local: false, remote: false, signal: false },
      '<deny receive_member="AcceptSession"/>',
      'user="daemon"',
    );
  });
});

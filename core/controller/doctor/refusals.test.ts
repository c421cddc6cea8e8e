// The system refuses a socket, a packet or a connection.
import { expect, test } from "vitest";
import { oven } from "../../simulator/devices.ts";
import { LAMP_NAME, LAMP_PORT, serveLamp } from "../../testing/lamp.ts";
import { World } from "../../testing/world.ts";
import { diagnose } from "./diagnose.ts";
import { Doctor } from "./doctor.ts";

const systemError = (code) => Object.assign(new Error(code), { code });

/** Examines a network with one device, from a host that `spoil` has changed. */
async function examined(spoil) {
  const world = new World();
  await world.device(oven("Oven"));
  const host = world.network.addHost();
  spoil(host);
  const { router, devices, addresses } = await world.controller({}, host);
  const checkup = await world.run(new Doctor(router, devices, addresses, async () => undefined).examine());
  return { ...checkup, world };
}

test("a refused search is shown with the system's error, and no firewall is blamed", async () => {
  const { findings, facts, evidence } = await examined((host) => (host.refusalOf = () => "EHOSTUNREACH"));
  const refusal = "the system refused to send (EHOSTUNREACH, host is unreachable).";
  expect(findings).toMatchObject([{ cause: "system-refused", seen: `On eth0, ${refusal}` }]);
  expect(facts.adapters).toMatchObject([{ state: "bad", text: expect.stringContaining(refusal) }]);
  expect(diagnose(evidence, "darwin")[0].remedy).toContain("Privacy & Security > Local Network");
});

test("a refused search and a refused connection are each a warning, once", async () => {
  const { world } = await examined((host) => (host.refusalOf = () => "EPERM"));
  await world.clock.advance(200_000);
  expect(world.warnings).toEqual([
    "This computer refused to send on eth0 (EPERM, operation not permitted), so devices may not be found.",
    "This computer refused to connect to 10.0.0.1 (EPERM, operation not permitted).",
  ]);
});

test("an absent host that cannot be sent to is no refusal", async () => {
  const world = new World();
  const host = world.network.addHost();
  host.refusalOf = ({ address }) => (/^10\.0\.0\./.test(address) ? "EHOSTUNREACH" : undefined);
  const { router, devices, addresses } = await world.controller({}, host);
  await world.run(addresses.addAll(["10.0.0.77"]));
  const { findings } = await world.run(
    new Doctor(router, devices, addresses, async () => undefined).examine(),
  );
  expect(findings).toMatchObject([{ cause: "no-devices" }]);
  expect(world.warnings).toEqual([]);
});

test("a refused broadcast is no cause while devices are found", async () => {
  const { findings, facts } = await examined((host) => {
    host.refusalOf = ({ address }) => (address.endsWith(".255") ? "EACCES" : undefined);
  });
  expect(findings).toEqual([]);
  expect(facts.adapters[0].text).toContain("EACCES");
});

test("a port that cannot be opened is not blamed on another program", async () => {
  const { findings, world } = await examined((host) => {
    host.joinGroup = () => Promise.reject(systemError("EMFILE"));
  });
  expect(findings).toMatchObject([
    { cause: "system-refused", seen: expect.stringContaining("refused to open a socket (EMFILE") },
  ]);
  expect(world.warnings[0]).toMatch(/^UDP port 5353 cannot be opened \(EMFILE/);
});

test("a group that cannot be joined is not blamed on a firewall", async () => {
  const { findings } = await examined((host) => {
    host.joinGroup = async (_group, [adapter], { onJoinError }) => {
      onJoinError?.(systemError("ENOBUFS"), adapter);
      return { close: async () => {} };
    };
  });
  expect(findings).toMatchObject([
    { seen: expect.stringContaining("ENOBUFS"), remedy: expect.stringContaining("Too many adapters") },
  ]);
});

test("a connection that the system refuses is shown with its error", async () => {
  const { findings, facts } = await examined((host) => {
    host.refusalOf = ({ port }) => (port === 9955 ? "EACCES" : undefined);
  });
  expect(findings[0].seen).toContain("failed (EACCES, permission denied)");
  expect(facts.routers[0].text).toContain("(EACCES, permission denied)");
});

test.for(["tcp", "udp"])("a join over %s that the system refuses comes with a warning", async (transport) => {
  const world = new World();
  await serveLamp((await world.app()).bus);
  const { bus, host } = await world.app();
  await world.run(new Promise((found) => void bus.findNames(LAMP_NAME, { found })));
  host.refusalOf = ({ port }) => (port === 9955 ? "EPERM" : undefined);
  const joining = bus.joinSession(LAMP_NAME, LAMP_PORT, { transports: [transport] });
  await expect(world.run(joining)).rejects.toMatchObject({ code: "unreachable" });
  expect(world.warnings).toEqual([
    "This computer refused to connect to 10.0.0.1 (EPERM, operation not permitted).",
  ]);
});

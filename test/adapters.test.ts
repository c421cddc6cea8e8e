// Real adapters coming and going, on test hosts in network namespaces.
import { describe, expect } from "vitest";
import { oven } from "../core/simulator/devices.ts";
import { test } from "./support/fixtures.ts";
import { hasLan } from "./support/lan.ts";
import { JOYNERY } from "./support/processes.ts";

describe.runIf(hasLan)("on a test network", () => {
  test("a controller follows its adapter as it comes up and changes address", async ({ lan, here }) => {
    const host = await lan.addHost();
    host.ip("link set eth0 down");
    const watcher = host.start([...JOYNERY, "discover", "--watch"]);
    host.start([...JOYNERY, "simulate", "speaker"]);
    await watcher.printed(/online +Living Room Speaker/);

    await here.device(oven("First"));
    host.ip("link set eth0 up");
    await watcher.printed(/online +First/);

    host.ip("address flush dev eth0");
    await watcher.printed(/offline +First/);
    host.ip("address add 10.77.0.99/24 broadcast + dev eth0");
    await watcher.printed(/offline +First[^]*online +First/);
    expect(watcher.stdout).not.toMatch(/offline +Living Room Speaker/);
    expect(watcher.stderr).toBe("");
  });

  test("--interface lo keeps a device off the network", async ({ lan, here }) => {
    const host = await lan.addHost();
    host.ip("address add fe80::2/64 dev eth0 nodad");
    await host
      .start([...JOYNERY, "simulate", "oven", "--name", "Hidden", "--interface", "lo"])
      .printed(/Ready/);
    await host.start([...JOYNERY, "simulate", "oven", "--name", "Seen"]).printed(/Ready/);
    const controller = await here.controller();
    await controller.find("Seen", 5_000);
    expect(controller.devices.all).toHaveLength(1);
  });

  test.for([
    ["no IPv4", { ipv4: false }, /^fe80::.*%br0$/],
    ["IPv6 turned off", { ipv6: false }, /^10\.77\.0\.2$/],
  ])("a device on a computer with %s is found and read", async ([, families, address], { lan, here }) => {
    if (families.ipv4 === false) lan.dropIpv4();
    const device = (await lan.addHost(families)).start([...JOYNERY, "simulate", "oven", "--name", "Far"]);
    const controller = await here.controller();
    const about = await controller.about.read((await controller.find("Far", 10_000)).id);
    expect([about.address, here.warnings]).toEqual([expect.stringMatching(address), []]);
    expect(device.stderr).not.toMatch(/port|IPv/);
  });
});

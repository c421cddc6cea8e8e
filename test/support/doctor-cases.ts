import { describe, expect } from "vitest";
import { FAULTS, ownSubnet, startVpn } from "./faults.ts";
import { test } from "./fixtures.ts";

const causesOf = ({ findings }) => findings.map(({ cause, title }) => `${cause}: ${title}`);

/** Each fault is really caused, between this process and a device that `startDevice` runs on another host. */
export function describeDiagnoses(name: string, canRun: boolean, startDevice: (host) => Promise<unknown>) {
  describe.runIf(canRun)(name, () => {
    test.for([
      ["closedFirewall", "firewall: A firewall blocks the search"],
      ["openPortsOnly", "firewall: A firewall drops the devices’ answers"],
      ["noWayOut", "firewall: A firewall blocks connections to devices"],
      ["onlyBroadcast", "multicast-blocked: This network blocks multicast"],
      ["isolation", "client-isolation: This computer seems to be alone on its network"],
      ["noUnicast", "client-isolation: This network keeps its devices apart"],
    ])("%s", async ([fault, cause], { lan, here }) => {
      await startDevice(await lan.addHost());
      FAULTS[fault](lan);
      expect(causesOf(await (await here.controller()).doctor.examine())).toEqual([cause]);
    });

    test("where multicast is blocked, the device is found by a sweep and added", async ({ lan, here }) => {
      const host = await lan.addHost();
      await startDevice(host);
      FAULTS.noMulticast(lan);
      const controller = await here.controller();
      const { findings, evidence } = await controller.doctor.examine();
      expect(findings).toMatchObject([{ cause: "multicast-blocked", addresses: [host.address] }]);
      expect(evidence).toMatchObject({
        devicesOnline: 0,
        adapters: [{ subnet: "10.77.0.0/24", neighbours: 1 }],
      });

      expect(await controller.addresses.addAll([host.address])).toMatchObject([{ hasAnswered: true }]);
      await controller.waitUntil(() => controller.devices.all.length > 0, 10_000);
      expect((await controller.about.read(controller.devices.all[0].id)).address).toBe(host.address);
    });

    test("a VPN that claims the subnet", async ({ lan, here, sandbox }) => {
      await startDevice(await lan.addHost());
      startVpn(sandbox);
      const { findings } = await (await here.controller()).doctor.examine();
      expect(findings).toMatchObject([
        { cause: "vpn", seen: expect.stringContaining("through tun0, not br0") },
      ]);
    });

    test("a device on another subnet of the same wire", async ({ lan, here }) => {
      const host = await lan.addHost();
      ownSubnet("192.168.7.1");
      await startDevice(host);
      const { findings } = await (await here.controller()).doctor.examine();
      expect(findings).toMatchObject([
        { cause: "other-subnet", seen: expect.stringContaining(host.address) },
      ]);
    });
  });
}

import fc from "fast-check";
import { expect, test } from "vitest";
import { damaged, QUICK } from "../../../testing/fuzz.ts";
import { isServed, readCallbacks } from "./subnets.ts";

const eth0 = { name: "eth0", address: "10.77.0.1", netmask: "255.255.255.0", loopback: false };
const lo = { name: "lo0", address: "127.0.0.1", netmask: "255.0.0.0", loopback: true };
const callbacks = (header: string, address = "10.77.0.2", adapter = eth0) =>
  readCallbacks(header, { address, adapter }, [lo.address, eth0.address]).map(String);

test("loopback is served only alone, a VPN only by name, and a link-local adapter never", () => {
  expect([[], ["lo", "eth0"], ["lo"]].map((names) => isServed(lo, names))).toEqual([false, false, true]);
  expect([[], ["wg0"]].map((names) => isServed({ ...eth0, name: "wg0" }, names))).toEqual([false, true]);
  expect(isServed({ ...eth0, address: "169.254.7.1" }, ["eth0"])).toBe(false);
  expect(isServed(eth0, [])).toBe(true);
});

test("events go only to IP addresses in the caller's subnet, and to this computer only for a caller on it", () => {
  const hosts = "127.0.0.1 0x7f.1 2130706433 localhost phone.local 0.0.0.0 169.254.7.2 224.0.0.1 [::1]";
  const refused = `${hosts} [::ffff:10.77.0.2] 10.77.0.2@127.0.0.1 me:secret@10.77.0.2 10.77.0.1`.split(" ");
  // A netmask that takes in every address must not open the way to the special ones.
  for (const netmask of [eth0.netmask, "0.0.0.0"]) {
    expect(
      refused.flatMap((host) => callbacks(`<http://${host}/>`, "10.77.0.2", { ...eth0, netmask })),
    ).toEqual([]);
  }
  expect(
    callbacks("<https://10.77.0.2/><http://10.78.0.2/><http://10.77.0.255/> <http://10.77.0.3:9/a?b>"),
  ).toEqual(["http://10.77.0.3:9/a?b"]);
  expect(callbacks("<http://127.0.0.1/><http://10.77.0.1/>", "10.77.0.1")).toEqual(["http://10.77.0.1/"]);
  expect(callbacks("<http://127.0.0.1/><http://10.77.0.1/>", "127.0.0.2", lo)).toEqual(["http://127.0.0.1/"]);
  expect(callbacks("http://10.77.0.2/ ".repeat(9))).toHaveLength(4);
});

test("no damaged header leads out of the subnet", () => {
  const headers = damaged([Buffer.from("<http://10.77.0.21:80/a><http://127.0.0.1/10.77.0.2>")]);
  const property = fc.property(headers, (header) =>
    callbacks(header.toString("latin1")).every((url) => /^http:\/\/10\.77\.0\.(?!1\b)\d+[:/]/.test(url)),
  );
  fc.assert(property, QUICK);
});

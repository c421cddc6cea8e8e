// Gives drivers any member of a device, as the inspector reaches it.
import { getOrCreate } from "../../base/collections.ts";
import type { MemberAccess, MemberDescription } from "../../drivers/driver.ts";
import { Misses } from "../../drivers/misses.ts";
import type { Clock } from "../../net/clock.ts";
import type { Device } from "../device.ts";
import type { Inspector } from "./inspector.ts";
import { allMembers, isUsable, locate, type InspectedObject, type Located } from "./members.ts";

/** They outlast the drivers, the sessions and the device's restarts. */
const missesOf = new WeakMap<Device, Misses>();

interface AccessOptions {
  readonly clock: Clock;
  /** That of the descriptions. */
  readonly language: string;
  /** Comes before each handshake, and throws to prevent it. */
  checkHandshake(): void;
}

export function memberAccess(shared: Inspector, device: Device, options: AccessOptions): MemberAccess {
  const { id } = device;
  const inspector = shared.guardedBy(options.checkHandshake);
  const objects = new Map<string, Promise<InspectedObject>>();
  const objectAt = (path: string) =>
    getOrCreate(objects, path, () => inspector.object(id, path, [options.language]));
  return {
    misses: getOrCreate(missesOf, device, () => new Misses(options.clock)),
    describe: async (address) => descriptionOf(locate(await objectAt(address.path), address)),
    async describeObject(path) {
      const object = await objectAt(path);
      const members = allMembers(object).filter(isUsable);
      return {
        members: members.map((each) => ({ address: each.address, ...descriptionOf(each) })),
        children: object.children,
      };
    },
    watch: (addresses, observer, signal) => inspector.watch(id, addresses, observer, signal),
    get: async (address, callOptions) => (await inspector.get(id, address, callOptions)).value,
    set: (address, value) => inspector.set(id, address, JSON.stringify(value)),
    call: (address, args = []) =>
      inspector.call(
        id,
        address,
        args.map((arg) => JSON.stringify(arg)),
      ),
  };
}

function descriptionOf({ member, secure }: Located): MemberDescription {
  const { args, description, deprecated } = member;
  const common = { signatures: args.map((arg) => arg.signature), secure };
  if (member.kind === "property") {
    const { access, emitsChanged } = member;
    return { ...common, access, emitsChanged, annotations: { ...args[0], description, deprecated } };
  }
  const hasResults = member.kind === "method" && member.results.length > 0;
  return { ...common, hasResults, annotations: { description, deprecated } };
}

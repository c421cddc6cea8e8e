import * as z from "zod";
import { operation } from "../declare.ts";
import { text } from "../schemas.ts";

const given = { addresses: z.array(text).max(1024) };

/** Hosts that are asked directly, for networks that lose multicast. */
export const addresses = {
  list: operation({}, (_, { controller }) =>
    controller.addresses.all.map((address) => ({
      address,
      hasAnswered: controller.addresses.hasAnswered(address),
    })),
  ),

  add: operation(given, (args, { controller }) => controller.addresses.addAll(args.addresses)),

  remove: operation(given, (args, { controller }) => controller.addresses.remove(...args.addresses)),
};

import * as z from "zod";
import type { WifiReport } from "../../controller/onboarding.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { listenUntil } from "../live.ts";
import { credentials, id, milliseconds } from "../schemas.ts";

export interface WifiChange {
  readonly id: string;
  readonly status: WifiReport;
}

/** The Wi-Fi of a device that can already be reached. `wizard` sets up a new one. */
export const onboarding = {
  /** The networks that the device sees. */
  scan: operation({ id }, (args, { controller }) => controller.onboarding.scan(args.id)),

  status: operation({ id }, (args, { controller }) => controller.onboarding.status(args.id)),

  /** Resolves when the device has joined or failed, or after `followMs`. */
  join: operation(
    { id, ...credentials, allowUnencrypted: z.boolean().optional(), followMs: milliseconds.optional() },
    (args, { controller }) => controller.onboarding.join(args.id, args, args.followMs),
  ),

  /** Makes the device forget its network. */
  offboard: operation({ id }, (args, { controller }) => controller.onboarding.offboard(args.id)),

  /** Each status that is read from any device from now on. It asks no device itself. */
  watch: subscription({}, (_, { controller, emit, signal }: Context<WifiChange>) =>
    listenUntil(signal, controller.onboarding.statusChanged.on(emit)),
  ),
};

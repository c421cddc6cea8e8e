import * as z from "zod";
import { deviceTypes } from "../../controller/inspector/device-types.ts";
import type { MemberAddress } from "../../controller/inspector/members.ts";
import type { Unheard } from "../../controller/inspector/signal-routes.ts";
import type { Observation } from "../../controller/inspector/watch.ts";
import { findWatchable } from "../../controller/inspector/watchable.ts";
import type { Timer } from "../../net/clock.ts";
import { MAX_ARRAY_BYTES, parseSingleType } from "../../wire/signature.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { id, languages, text } from "../schemas.ts";

/** A device can signal faster than a screen draws, so a screen gets only the newest of each batch. */
const BATCH_MS = 100;
const MAX_BATCH = 50;

const location = { path: text, interface: text, name: text };
const address = z.object({ ...location, kind: z.enum(["method", "property", "signal"]) });
/** For a member whose kind the operation implies. */
const member = { id, address: z.object(location) };
/** The text of a JSON value, with room for the largest array of bytes, in hexadecimal and in quotes. */
const json = z.string().max(2 * MAX_ARRAY_BYTES + 2);
const jsonArgs = z.array(json).max(255);

export type MemberChange =
  /** The first. Nothing that the device sends from now on is missed, but for the `unheard` signals. */
  | { readonly kind: "started"; readonly unheard: readonly Unheard[] }
  /** `skipped` came before these, and were left out by `newestOnly`. */
  | { readonly kind: "observed"; readonly observations: readonly Observation[]; readonly skipped: number };

/** Any device's objects, used by what they say of themselves. Each argument is the text of a JSON value. */
export const inspector = {
  /** For a name that is advertised without About, in place of trying the usual ports. */
  setPort: operation({ id, port: z.int().min(1).max(0xffff) }, (args, { controller }) =>
    controller.inspector.setPort(args.id, args.port),
  ),

  tree: operation({ id }, (args, { controller }) => controller.inspector.tree(args.id)),

  /** It has descriptions only if `languages` are given. */
  object: operation({ id, path: text, languages }, (args, { controller }) =>
    controller.inspector.object(args.id, args.path, args.languages),
  ),

  /** `defineInterface` declarations in TypeScript, for the whole device or for one object. */
  types: operation(
    { id, path: text.optional(), languages, all: z.boolean().optional() },
    ({ id, ...request }, { controller }) => deviceTypes(controller.inspector, id, request),
  ),

  parseType: operation({ signature: text }, (args) => parseSingleType(args.signature)),

  /** Resolves to the method's results by name. */
  call: operation({ ...member, args: jsonArgs }, ({ id, address, args }, { controller }) =>
    controller.inspector.call(id, address, args),
  ),

  get: operation(member, (args, { controller }) => controller.inspector.get(args.id, args.address)),

  set: operation({ ...member, value: json }, (args, { controller }) =>
    controller.inspector.set(args.id, args.address, args.value),
  ),

  /** The `joynery` command that does the same. Nothing is called. */
  command: operation({ id, address, args: jsonArgs }, ({ id, address, args }, { controller }) =>
    controller.inspector.command(id, address, args),
  ),

  /** The signals and properties that are worth watching. Its progress names the objects that cannot be read. */
  findWatchable: operation(
    { id, path: text.optional(), only: text.optional() },
    ({ id, ...filter }, { controller, emit }: Context<string>) =>
      findWatchable(controller.inspector, id, filter, emit),
  ),

  /** Follows signals and properties, and fails if the device is lost. `newestOnly` is for a screen. */
  watch: subscription(
    { id, addresses: z.array(address).max(65_536), newestOnly: z.boolean().optional() },
    (args, context: Context<MemberChange>) => watchMembers(args, context),
  ),

  /** A pinned member becomes one of the device's entities. */
  pin: operation({ id, address, isPinned: z.boolean() }, (args, { controller }) =>
    controller.pins.set(controller.devices.get(args.id), args.address, args.isPinned),
  ),
};

async function watchMembers(
  { id, addresses, newestOnly }: { id: string; addresses: MemberAddress[]; newestOnly?: boolean },
  { controller, emit, signal }: Context<MemberChange>,
): Promise<void> {
  let observations: Observation[] = [];
  let skipped = 0;
  let batch: Timer | undefined;

  function emitBatch(): void {
    batch?.cancel();
    batch = undefined;
    if (observations.length > 0) emit({ kind: "observed", observations, skipped });
    observations = [];
    skipped = 0;
  }

  function observed(observation: Observation): void {
    observations.push(observation);
    if (!newestOnly) {
      emitBatch();
      return;
    }
    batch ??= controller.clock.after(BATCH_MS, emitBatch);
    if (observations.length > MAX_BATCH) {
      observations.shift();
      skipped++;
    }
  }

  const started = (unheard: readonly Unheard[]): void => emit({ kind: "started", unheard });
  try {
    await controller.inspector.watch(id, addresses, { started, observed }, signal);
  } finally {
    emitBatch();
  }
}

import * as z from "zod";
import type { StateChange } from "../../drivers/entity.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { id, ids, milliseconds, text } from "../schemas.ts";

const MAX_VALUES = 256;

const values = z
  .record(text, z.union([text, z.number(), z.boolean(), z.null()]))
  .refine((given) => Object.keys(given).length <= MAX_VALUES, `Give at most ${MAX_VALUES} values.`);

const isPassive = z.boolean().optional();

/** What devices show and let a person change, in one form for every kind of device. */
export const entities = {
  /**
   * A device that is offline, locked or failing is no error: its state has a `problem`. But a client that has
   * offered a wrong passcode is refused what others have unlocked.
   */
  read: operation({ id }, async (args, { controller }) => {
    await controller.authentication.proveOfferIfUnlocked(args.id);
    return controller.entities.read(args.id);
  }),

  /**
   * Every device that has entities. One that takes longer than `timeoutMs`, or 3 seconds, is given as `loading`.
   * With `searchMs` it first waits until the controller has been looking for devices for that long.
   */
  list: operation(
    { searchMs: milliseconds.optional(), timeoutMs: milliseconds.optional() },
    (args, { controller }) => controller.entities.list(args),
  ),

  /**
   * Sets entities by key, and resolves to the state afterwards. Null presses a button. Nothing is sent unless every
   * value is good, and buttons are pressed last. Values that have waited for the device longer than `withinMs` are
   * not sent. With `isPassive` it starts no handshake that needs the person.
   */
  set: operation(
    { id, values, withinMs: milliseconds.optional(), isPassive },
    ({ id, values, ...options }, { controller }) => controller.entities.set(id, values, options),
  ),

  /**
   * One device, or without an id all that have entities, now or later. `only` and `except` narrow those down, and the
   * others are not read. It carries on when a device goes offline. The first report waits for devices to be read, for
   * `waitMs` or 3 seconds. With `isPassive` it starts no handshake that needs the person.
   */
  watch: subscription(
    {
      id: id.optional(),
      only: ids.optional(),
      except: ids.optional(),
      waitMs: milliseconds.optional(),
      isPassive,
    },
    ({ id, only, except, ...options }, { controller, emit, signal }: Context<StateChange>) => {
      const includes = (each: string): boolean => (only?.includes(each) ?? true) && !except?.includes(each);
      return controller.entities.watch(id, emit, signal, { ...options, includes });
    },
  ),
};

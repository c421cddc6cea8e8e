import * as z from "zod";
import type { Emitter } from "../../base/emitter.ts";
import type { HistoryPage, NumberHistory, RecordedNumber } from "../../controller/history/views.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { inBatches, watchValue } from "../live.ts";
import { id, languages, text } from "../schemas.ts";

const MAX_PAGE = 500;
const BATCH_MS = 500;

const query = {
  text: text.optional(),
  id: id.optional(),
  kind: z.enum(["notification", "alert", "event"]).optional(),
  before: z.int().optional(),
  limit: z.int().min(1).max(MAX_PAGE).optional(),
  languages,
};
const number = { id, key: text, range: z.enum(["hour", "day", "week"]) };

/** What devices' numbers have been, and a log of notifications, alerts and events. */
export const history = {
  /** A page of the log, newest first. For the next one, give its `next` as `before`. */
  search: operation(query, async (args, { controller }): Promise<HistoryPage> => {
    await controller.history.load();
    return controller.history.log.search(args);
  }),

  /** The same page, again whenever it changes. */
  watchSearch: subscription(query, async (args, context: Context<HistoryPage>) => {
    const { history, clock } = context.controller;
    await history.load();
    await watchValue(
      context,
      () => history.log.search(args),
      inBatches(clock, BATCH_MS, history.log.changed),
    );
  }),

  /** Those of a device's numbers that have a history. It asks the device nothing. */
  numbers: operation({ id }, async (args, { controller }): Promise<RecordedNumber[]> => {
    await controller.history.load();
    return controller.history.numbers.list(args.id);
  }),

  /** The same list, again whenever it changes. The device is read meanwhile, but never asked for a passcode. */
  watchNumbers: subscription({ id }, (args, context: Context<RecordedNumber[]>) =>
    watchDevice(context, args.id, () => context.controller.history.numbers.list(args.id)),
  ),

  /** One number over the last hour, day or week. It asks the device nothing. */
  number: operation(number, async (args, { controller }): Promise<NumberHistory> => {
    await controller.history.load();
    return controller.history.numbers.read(args.id, args.key, args.range);
  }),

  /** The same, again as time passes. The device is read meanwhile, but never asked for a passcode. */
  watchNumber: subscription(number, (args, context: Context<NumberHistory>) =>
    watchDevice(context, args.id, () =>
      context.controller.history.numbers.read(args.id, args.key, args.range),
    ),
  ),

  /** The numbers and the log of one device, or without an id of all. */
  clear: operation({ id: id.optional() }, (args, { controller }) => controller.history.clear(args.id)),
};

async function watchDevice<T>(context: Context<T>, id: string, read: () => T): Promise<void> {
  const { history, entities, clock } = context.controller;
  await history.load();
  const changed: Pick<Emitter<unknown>, "on"> = {
    on: (listener) => history.numbers.changed.on((device) => device === id && listener(device)),
  };
  await Promise.all([
    entities.hold((device) => device.id === id, context.signal),
    watchValue(context, read, inBatches(clock, BATCH_MS, changed)),
  ]);
}

import { FIRST_SEARCH_MS } from "../../controller/devices/device-search.ts";
import { watchCards, type CardChange } from "../../controller/home/cards.ts";
import type { HomeLayout } from "../../controller/home/home.ts";
import { matchDevices, type DeviceMatches } from "../../controller/home/search.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { inBatches, listenUntil, watchValue } from "../live.ts";
import { id, text } from "../schemas.ts";

/** Devices come in a rush, and a search is run again once for all of them. */
const BATCH_MS = 20;

/** A room's id, or its name in any case. */
const room = text;
/** The id of the device that is to follow, or null for the end. Left out, one that is there keeps its place. */
const before = id.nullable().optional();

/** The home screen: the rooms of the house, the favourites, each device's card, and the search for a device. */
export const home = {
  get: operation({}, async (_, { controller: { home } }) => {
    await home.reload();
    return home.layout;
  }),

  watch: subscription({}, (_, context: Context<HomeLayout>) => {
    const { home } = context.controller;
    return watchValue(context, () => home.layout, home.changed);
  }),

  /** Whether the devices of an earlier run have had the time to answer, so that one that has not is missing. */
  watchHasSearched: subscription({}, (_, { controller, emit, signal }: Context<boolean>) => {
    const { clock, startedAt } = controller;
    const leftMs = startedAt + FIRST_SEARCH_MS - clock.now();
    emit(leftMs <= 0);
    const timer = leftMs > 0 ? clock.after(leftMs, () => emit(true)) : undefined;
    return listenUntil(signal, () => timer?.cancel());
  }),

  /** It comes after the others. Resolves to its id. */
  addRoom: operation({ name: text }, (args, { controller }) => controller.home.addRoom(args.name)),

  renameRoom: operation({ room, name: text }, (args, { controller }) =>
    controller.home.renameRoom(args.room, args.name),
  ),

  /** Its devices are then in no room. */
  deleteRoom: operation({ room }, (args, { controller }) => controller.home.deleteRoom(args.room)),

  /** Puts it before another room, or with null at the end. */
  moveRoom: operation({ room, before: room.nullable() }, (args, { controller }) =>
    controller.home.moveRoom(args.room, args.before),
  ),

  /** Puts a device in a room, or with null in none. It leaves the room that it was in. */
  place: operation({ id, room: room.nullable(), before }, (args, { controller }) =>
    controller.home.place(args.id, args.room, args.before),
  ),

  /** Also moves one that is a favourite already. */
  addFavourite: operation({ id, before }, (args, { controller }) =>
    controller.home.addFavourite(args.id, args.before),
  ),

  removeFavourite: operation({ id }, (args, { controller }) => controller.home.removeFavourite(args.id)),

  /**
   * The main entities of every device that has any. Unlike `entities.watch`, it starts a handshake only with a device
   * that this computer has a key or a passcode for.
   */
  watchCards: subscription({}, (_, { controller, emit, signal }: Context<CardChange>) =>
    watchCards(controller, emit, signal),
  ),

  /**
   * The devices that have each word in a name of any language, or in their room, maker, model or device id. While it
   * lasts, devices are asked for the names that they do not announce, a few at a time.
   */
  search: subscription({ text }, async (args, context: Context<DeviceMatches>) => {
    const { controller } = context;
    const { devices, home, otherNames, clock } = controller;
    const release = otherNames.hold();
    const changes = inBatches(clock, BATCH_MS, devices.changed, home.changed, otherNames.changed);
    await watchValue(context, () => matchDevices(controller, args.text), changes).finally(release);
  }),
};

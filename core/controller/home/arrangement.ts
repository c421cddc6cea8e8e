// How the person has arranged the house, and each edit of that. An edit names the neighbour that something goes before,
// and never an index or a whole list, so two windows that edit at once keep each other's work.
import { randomBytes } from "node:crypto";
import * as z from "zod";
import { JoyneryError } from "../../base/errors.ts";
import { isSameName, storedId } from "../device.ts";

const MAX_ROOMS = 100;
const MAX_ROOM_NAME_LENGTH = 64;
/** Of the devices in all rooms, and of the favourites. */
const MAX_PLACED = 4096;
const ROOM_ID = /^r[0-9a-f]{10}$/;

/** `device` and `name` find it again if its id is no longer listed, as on another computer. */
const storedDevice = z.object({ id: z.string(), device: storedId, name: z.string() });
const storedRoom = z.object({ id: z.string(), name: z.string(), devices: z.array(storedDevice) });
export const homeFile = z.object({
  version: z.literal(1),
  rooms: z.array(storedRoom),
  favourites: z.array(storedDevice),
});

export type StoredDevice = z.infer<typeof storedDevice>;
export type StoredHome = z.infer<typeof homeFile>;
type StoredRoom = z.infer<typeof storedRoom>;

/** The id of the neighbour that is to follow. Null is the end. Left out, what is there already keeps its place. */
export type Before = string | null | undefined;

export const EMPTY_HOME: StoredHome = { version: 1, rooms: [], favourites: [] };

export const newRoomId = (): string => `r${randomBytes(5).toString("hex")}`;

export const devicesIn = ({ rooms, favourites }: StoredHome): StoredDevice[] => [
  ...rooms.flatMap(({ devices }) => devices),
  ...favourites,
];

/** Changes every list of devices. */
export function mapLists(home: StoredHome, change: (list: StoredDevice[]) => StoredDevice[]): StoredHome {
  const rooms = home.rooms.map((room) => ({ ...room, devices: change(room.devices) }));
  return { ...home, rooms, favourites: change(home.favourites) };
}

export function addRoom(home: StoredHome, id: string, given: string): StoredHome {
  const name = checkName(home.rooms, given);
  if (home.rooms.length >= MAX_ROOMS) {
    throw new JoyneryError("too-large", `There can be ${MAX_ROOMS} rooms. Delete one first.`);
  }
  return { ...home, rooms: [...home.rooms, { id, name, devices: [] }] };
}

export function renameRoom(home: StoredHome, query: string, given: string): StoredHome {
  const room = findRoom(home, query);
  const name = checkName(without(home.rooms, room), given);
  return { ...home, rooms: home.rooms.map((each) => (each === room ? { ...room, name } : each)) };
}

export function deleteRoom(home: StoredHome, query: string): StoredHome {
  return { ...home, rooms: without(home.rooms, findRoom(home, query)) };
}

export function moveRoom(home: StoredHome, query: string, before: string | null): StoredHome {
  const next = before === null ? null : findRoom(home, before).id;
  return { ...home, rooms: insert(home.rooms, findRoom(home, query), next) };
}

/** A device is in one room at most. */
export function place(
  home: StoredHome,
  device: StoredDevice,
  query: string | null,
  before: Before,
): StoredHome {
  const target = query === null ? undefined : findRoom(home, query);
  const rooms = home.rooms.map((room) => ({
    ...room,
    devices: room === target ? insert(room.devices, device, before) : without(room.devices, device),
  }));
  if (target) checkCount(rooms.flatMap(({ devices }) => devices));
  return { ...home, rooms };
}

export function addFavourite(home: StoredHome, device: StoredDevice, before: Before): StoredHome {
  const favourites = insert(home.favourites, device, before);
  checkCount(favourites);
  return { ...home, favourites };
}

export function removeFavourite(home: StoredHome, device: StoredDevice): StoredHome {
  return { ...home, favourites: without(home.favourites, device) };
}

/** By its id, or else by its name in any case. */
function findRoom({ rooms }: StoredHome, query: string): StoredRoom {
  const room = rooms.find(({ id }) => id === query) ?? rooms.find(({ name }) => isSameName(name, query));
  if (room) return room;
  const message = ROOM_ID.test(query) ? "That room has been deleted." : `There is no room "${query}".`;
  throw new JoyneryError("invalid-value", message);
}

function checkName(others: readonly StoredRoom[], given: string): string {
  const name = given.trim().replace(/\s+/g, " ");
  if (name === "" || name.length > MAX_ROOM_NAME_LENGTH) {
    throw new JoyneryError(
      "invalid-value",
      `A room needs a name of up to ${MAX_ROOM_NAME_LENGTH} characters.`,
    );
  }
  const taken = others.find((room) => isSameName(room.name, name));
  if (taken) throw new JoyneryError("invalid-value", `There is a room "${taken.name}" already.`);
  return name;
}

function checkCount(devices: readonly StoredDevice[]): void {
  if (devices.length <= MAX_PLACED) return;
  throw new JoyneryError("too-large", `The home screen can hold ${MAX_PLACED} devices. Take one off first.`);
}

const without = <Item extends { id: string }>(list: readonly Item[], item: Item): Item[] =>
  list.filter(({ id }) => id !== item.id);

/** If the neighbour has left meanwhile, the item goes to the end. */
function insert<Item extends { id: string }>(list: readonly Item[], item: Item, before: Before): Item[] {
  const staysPut = before === undefined || before === item.id;
  if (staysPut && list.some(({ id }) => id === item.id)) return [...list];
  const others = without(list, item);
  const found = others.findIndex(({ id }) => id === before);
  const at = found < 0 ? others.length : found;
  return [...others.slice(0, at), item, ...others.slice(at)];
}

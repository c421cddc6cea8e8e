import { ignoreFailure } from "../base/log.ts";
import type { Controller } from "../controller/controller.ts";
import { deviceName } from "../controller/device.ts";

/** The new plug is left for the person to place. */
const ROOMS = {
  "Living Room": ["Reading Lamp", "Living Room Speaker", "Air Conditioner"],
  Kitchen: ["Kitchen Oven", "Washing Machine", "Coffee Machine"],
  Hall: ["Hall Thermostat"],
  Bedroom: ["Bedroom Speaker"],
  Study: ["Study AllPlay"],
  Patio: ["Patio AllPlay"],
};
const FAVOURITES = ["Reading Lamp", "Kitchen Oven"];

/** Makes the demo house's rooms, and places each of its devices when it is first heard. */
export async function arrangeDemo({ home, devices }: Controller): Promise<void> {
  const rooms = Object.entries(ROOMS);
  for (const [room] of rooms) await home.addRoom(room);
  const ids = new Map<string, string>();
  /** Devices arrive in any order, so each goes before the first of its followers that is there. */
  const followerOf = (name: string, list: readonly string[]): string | undefined =>
    list
      .slice(list.indexOf(name) + 1)
      .map((each) => ids.get(each))
      .find(Boolean);

  devices.changed.on((device) => {
    const name = deviceName(device);
    const [room, members] = rooms.find(([, names]) => names.includes(name)) ?? [];
    if (!room || !members || ids.has(name)) return;
    ids.set(name, device.id);
    void ignoreFailure(home.place(device.id, room, followerOf(name, members)));
    if (FAVOURITES.includes(name)) {
      void ignoreFailure(home.addFavourite(device.id, followerOf(name, FAVOURITES)));
    }
  });
}

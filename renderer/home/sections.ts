import type { DeviceSummary, HomeLayout, HomeRoom } from "../../core/api/types.ts";

/** One heading of the home screen, with its devices. */
export interface Section {
  readonly key: string;
  readonly title: string;
  readonly kind: "favourites" | "room" | "unplaced";
  readonly room?: HomeRoom;
  readonly devices: readonly DeviceSummary[];
}

export function sectionsOf({ rooms, favourites }: HomeLayout, devices: readonly DeviceSummary[]): Section[] {
  const byId = new Map(devices.map((device) => [device.id, device]));
  const listed = (ids: readonly string[]) => ids.flatMap((id) => byId.get(id) ?? []);
  const placed = new Set(rooms.flatMap((room) => room.devices));
  return [
    { key: "favourites", title: "Favourites", kind: "favourites", devices: listed(favourites) },
    ...rooms.map((room): Section => {
      return { key: room.id, title: room.name, kind: "room", room, devices: listed(room.devices) };
    }),
    {
      key: "unplaced",
      title: rooms.length > 0 ? "Not in a room" : "Your devices",
      kind: "unplaced",
      devices: devices.filter(({ id }) => !placed.has(id)),
    },
  ];
}

export const roomOf = (layout: HomeLayout | undefined, id: string): HomeRoom | undefined =>
  layout?.rooms.find(({ devices }) => devices.includes(id));

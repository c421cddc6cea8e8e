// Finds devices by what a person types: a name in any language, a room, a maker, a model or a device id.
import { getOrCreate } from "../../base/collections.ts";
import { searchable, searchWords } from "../../base/searchable.ts";
import { fieldText, type Announcement } from "../../services/about/announcements.ts";
import { deviceName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { Home } from "./home.ts";
import type { OtherName, OtherNames } from "./other-names.ts";

const FIELDS = ["AppName", "Manufacturer", "ModelNumber", "DeviceId"];

export interface DeviceMatch {
  readonly id: string;
  /** The name that was matched, if the one that is listed was not enough. */
  readonly otherName?: OtherName;
  /** Its room's name, if that was needed for the match. */
  readonly room?: string;
}

export interface DeviceMatches {
  /** In no particular order. */
  readonly matches: readonly DeviceMatch[];
  /** Devices are still being asked for their other names, so more may follow. */
  readonly isReading: boolean;
}

interface Sources {
  readonly devices: DeviceList;
  readonly home: Home;
  readonly otherNames: OtherNames;
}

/** An announcement or a name is replaced when it changes, so each is made searchable once. */
const texts = new WeakMap<Announcement | OtherName, string>();

function listedText(device: Device): string {
  const { announcement } = device;
  const parts = () => [deviceName(device), ...FIELDS.map((key) => fieldText(announcement.fields, key))];
  return getOrCreate(texts, announcement, () => parts().map(searchable).join(" "));
}

const otherText = (other: OtherName): string => getOrCreate(texts, other, () => searchable(other.name));

/** Those that have every word, in any order. Case, accents and punctuation do not count. */
export function matchDevices({ devices, home, otherNames }: Sources, typed: string): DeviceMatches {
  const words = searchWords(typed);
  const rooms = new Map<string, { name: string; text: string }>();
  for (const { name, devices: ids } of home.layout.rooms) {
    const room = { name, text: searchable(name) };
    for (const id of ids) rooms.set(id, room);
  }

  function match(device: Device): DeviceMatch | undefined {
    const { id } = device;
    const missing = words.filter((word) => !listedText(device).includes(word));
    if (missing.length === 0) return { id };
    const room = rooms.get(id);
    const beyondRoom = missing.filter((word) => !room?.text.includes(word));
    if (beyondRoom.length === 0) return { id, room: room?.name };
    const has = (wanted: string[]) => (other: OtherName) =>
      wanted.every((word) => otherText(other).includes(word));
    const others = otherNames.of(device) ?? [];
    const alone = others.find(has(missing));
    if (alone) return { id, otherName: alone };
    const withRoom = others.find(has(beyondRoom));
    return withRoom && { id, otherName: withRoom, room: room?.name };
  }

  return {
    matches: devices.listed.flatMap((device) => match(device) ?? []),
    isReading: otherNames.isReading,
  };
}

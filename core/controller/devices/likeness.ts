// Twins announce the same ids, so only circumstances tell which of them has been heard.
import { announcedName, type Device, type HeardSource } from "../device.ts";

/** What a new announcement has in common with a device of the same ids. More is better evidence. */
export const Likeness = { nothing: 0, address: 1, name: 2, nameAndAddress: 3, busName: 4 } as const;
export type Likeness = (typeof Likeness)[keyof typeof Likeness];

export const hasSameName = (device: Device, announcement: Device["announcement"]): boolean =>
  announcedName(device.announcement) === announcedName(announcement);

/** Also true if the device's addresses were not stored, or if both are on our own router, which lists none. */
export function hasSameAddress({ source }: Device, heard: HeardSource): boolean {
  if (source.kind === "bare") return false;
  const { addresses } = source;
  if (addresses === undefined) return true;
  if (addresses.length === 0) return heard.addresses.length === 0;
  return addresses.some((address) => heard.addresses.includes(address));
}

export function likenessOf(device: Device, heard: HeardSource): Likeness {
  const { source } = device;
  const lastBusName = source.kind === "remembered" ? source.lastBusName : device.announcement.busName;
  if (lastBusName === heard.announcement.busName) return Likeness.busName;
  const isAtSameAddress = hasSameAddress(device, heard);
  if (hasSameName(device, heard.announcement)) {
    return isAtSameAddress ? Likeness.nameAndAddress : Likeness.name;
  }
  return isAtSameAddress ? Likeness.address : Likeness.nothing;
}

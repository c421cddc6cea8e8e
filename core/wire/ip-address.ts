// IP addresses as text and as bytes. A link-local IPv6 address ends in its zone, as in `fe80::1%eth0`.
export type Family = 4 | 6;

export const familyOf = (address: string): Family => (address.includes(":") ? 6 : 4);

/** A zone has meaning only on this computer, so it never goes into a packet. */
export const withoutZone = (address: string): string => address.replace(/%.*/s, "");

/** The URL parser knows every spelling of IPv6, and gives the shortest. */
const shortest = (address: string): string => new URL(`http://[${address}]`).hostname.slice(1, -1);

/** The address must be valid. */
export function ipToBytes(address: string): Buffer {
  if (familyOf(address) === 4) return Buffer.from(address.split(".").map(Number));
  const [head = "", tail = ""] = shortest(withoutZone(address))
    .split("::")
    .map((half) => half.replace(/(\w+):?/g, (_, group: string) => group.padStart(4, "0")));
  return Buffer.from(head + tail.padStart(32 - head.length, "0"), "hex");
}

/** The address must be a valid one of IPv4. */
export function ipToNumber(address: string): number {
  let number = 0;
  let part = 0;
  // The address is not split, as this runs several times for each packet.
  for (const character of address) {
    if (character === ".") number = (number + part) * 256;
    part = character === "." ? 0 : part * 10 + Number(character);
  }
  return number + part;
}

export function ipFromBytes(bytes: Buffer): string {
  return bytes.length === 4
    ? bytes.join(".")
    : shortest(bytes.toString("hex").replace(/(.{4})(?!$)/g, "$1:"));
}

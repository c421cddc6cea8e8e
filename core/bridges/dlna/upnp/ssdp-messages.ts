// The messages of discovery: UPnP Device Architecture 1.1, section 1.
import { deviceType, isCoveredBy, SERVER, serviceType } from "./descriptions.ts";
import type { UpnpDevice } from "./device.ts";

export const SSDP_GROUP = { address: "239.255.255.250", port: 1900 };
export const MAX_AGE_SECONDS = 1800;
const MAX_SEARCH_BYTES = 2048;

export interface Search {
  readonly target: string;
  /** How many seconds the caller waits. A search that is sent to one host has none. */
  readonly mx: number | undefined;
}

/** A device as it is announced through one adapter. */
export interface Advertisement {
  readonly device: UpnpDevice;
  readonly location: string;
  readonly bootId: number;
  readonly configId: number;
}

/** Undefined for anything else, such as the announcements of other devices. */
export function readSearch(bytes: Buffer): Search | undefined {
  if (bytes.length > MAX_SEARCH_BYTES) return undefined;
  const [start = "", ...lines] = bytes.toString("latin1").split(/\r?\n/);
  if (!/^M-SEARCH +\* +HTTP\/1\.[01] *$/i.test(start)) return undefined;
  const header = (name: string): string | undefined =>
    lines
      .find((line) => line.split(":", 1)[0]?.trim().toUpperCase() === name)
      ?.replace(/^[^:]*:?|"/g, "")
      .trim();
  const target = header("ST");
  const mx = header("MX");
  if (!target || header("MAN")?.toLowerCase() !== "ssdp:discover") return undefined;
  if (mx === undefined) return { target, mx };
  return /^\d+$/.test(mx) ? { target, mx: Number(mx) } : undefined;
}

const udnOf = ({ uuid }: UpnpDevice): string => `uuid:${uuid}`;
const typesOf = (device: UpnpDevice): string[] => [deviceType(device), ...device.services.map(serviceType)];
const targetsOf = (device: UpnpDevice): string[] => ["upnp:rootdevice", udnOf(device), ...typesOf(device)];

/** The targets under which the device answers a search. A lower version is answered as that version. */
export function matchingTargets(device: UpnpDevice, wanted: string): string[] {
  if (wanted.toLowerCase() === "ssdp:all") return targetsOf(device);
  if (typesOf(device).some((type) => isCoveredBy(wanted, type))) return [wanted];
  return targetsOf(device).filter((target) => target.toLowerCase() === wanted.toLowerCase());
}

type Headers = Readonly<Record<string, string | number>>;

function write(start: string, headers: Headers): Buffer {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`.trimEnd());
  return Buffer.from([start, ...lines, "", ""].join("\r\n"));
}

const identity = ({ device, bootId, configId }: Advertisement, target: string): Headers => ({
  USN: target === udnOf(device) ? target : `${udnOf(device)}::${target}`,
  "BOOTID.UPNP.ORG": bootId,
  "CONFIGID.UPNP.ORG": configId,
});

const presence = ({ location }: Advertisement): Headers => ({
  "CACHE-CONTROL": `max-age=${MAX_AGE_SECONDS}`,
  LOCATION: location,
  SERVER,
});

export const writeAnswer = (advertisement: Advertisement, target: string, wallTime: number): Buffer =>
  write("HTTP/1.1 200 OK", {
    ...presence(advertisement),
    DATE: new Date(wallTime).toUTCString(),
    EXT: "",
    ST: target,
    ...identity(advertisement, target),
  });

const writeNotices = (advertisement: Advertisement, headers: Headers): Buffer[] =>
  targetsOf(advertisement.device).map((target) =>
    write("NOTIFY * HTTP/1.1", {
      HOST: `${SSDP_GROUP.address}:${SSDP_GROUP.port}`,
      NT: target,
      ...headers,
      ...identity(advertisement, target),
    }),
  );

export const writeAlive = (advertisement: Advertisement): Buffer[] =>
  writeNotices(advertisement, { NTS: "ssdp:alive", ...presence(advertisement) });

export const writeByebye = (advertisement: Advertisement): Buffer[] =>
  writeNotices(advertisement, { NTS: "ssdp:byebye" });

/** Says that the boot id is about to change although the device has not restarted. */
export const writeUpdate = (advertisement: Advertisement, nextBootId: number): Buffer[] =>
  writeNotices(advertisement, {
    NTS: "ssdp:update",
    LOCATION: advertisement.location,
    "NEXTBOOTID.UPNP.ORG": nextBootId,
  });

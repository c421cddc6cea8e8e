import type { Unsubscribe } from "../../base/emitter.ts";
import type { Bus } from "../../bus/bus.ts";
import type { Variant } from "../../wire/values.ts";
import { About } from "./interfaces.ts";

export interface Announcement {
  readonly busName: string;
  /** The session port for About and Config. */
  readonly port: number;
  /** The interfaces at each path. */
  readonly objects: ReadonlyMap<string, readonly string[]>;
  readonly fields: ReadonlyMap<string, Variant>;
}

/** Hears every announcement, earlier ones too. */
export function watchAnnouncements(
  bus: Bus,
  listener: (announcement: Announcement) => void,
): Promise<Unsubscribe> {
  return bus.subscribe(
    About,
    "Announce",
    ({ port, objectDescription, aboutData }, { sender }) =>
      listener({ busName: sender, port, objects: new Map(objectDescription), fields: aboutData }),
    { sessionless: true },
  );
}

export function pathOf({ objects }: Announcement, interfaceName: string): string | undefined {
  return [...objects].find(([, interfaces]) => interfaces.includes(interfaceName))?.[0];
}

export const interfacesOf = ({ objects }: Announcement): string[] => [
  ...new Set([...objects.values()].flat()),
];

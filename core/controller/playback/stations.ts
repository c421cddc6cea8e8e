import { randomUUID } from "node:crypto";
import { join } from "node:path";
import * as z from "zod";
import type { Track } from "../../audio/track.ts";
import { urlTrack } from "../../audio/url-track.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { isSameName } from "../device.ts";

const MAX_STATIONS = 500;
export const MAX_STATION_NAME_LENGTH = 100;

const storedStation = z.object({
  id: z.string(),
  name: z.string().min(1),
  url: z.url({ protocol: /^https?$/ }),
});
export const stationsFile = z.object({ version: z.literal(1), stations: z.array(storedStation) });
type Stored = z.infer<typeof storedStation>;

export interface Station {
  readonly id: string;
  readonly name: string;
  /** Without the password and the query, which may be secret. */
  readonly address: string;
}

function summarize({ id, name, url }: Stored): Station {
  const { origin, pathname } = new URL(url);
  return { id, name, address: origin + pathname };
}

/** The radio stations that the person has saved. */
export class Stations {
  readonly changed = new Emitter();
  #stations: readonly Stored[] = [];
  #file: JsonFile<z.infer<typeof stationsFile>> | undefined;

  /** Without this they are not stored. The file is read only when they are asked for. */
  keepIn(dataDir: string, warn: Warn): void {
    this.#file = new JsonFile({ path: join(dataDir, "stations.json"), schema: stationsFile, warn });
  }

  /** By name. */
  get all(): Station[] {
    return this.#stations.map(summarize).sort((a, b) => a.name.localeCompare(b.name));
  }

  /** A command that worked alone may have changed the file. */
  async reload(): Promise<void> {
    if (this.#file) this.#show((await this.#file.read())?.stations ?? []);
  }

  /** By its id, or by its name in any case. */
  async track(query: string): Promise<Track> {
    const { url, name } = await this.#find(query);
    return urlTrack(url, { title: name });
  }

  /** An address that is saved already only gets the new name. */
  async save(url: URL, givenName: string): Promise<Station> {
    const name = givenName.trim();
    if (name === "" || name.length > MAX_STATION_NAME_LENGTH) {
      const message = `A station needs a name of up to ${MAX_STATION_NAME_LENGTH} characters.`;
      throw new JoyneryError("invalid-value", message);
    }
    const station = { id: randomUUID() as string, name, url: url.href };
    await this.#update((stations) => {
      const others = stations.filter((each) => each.url !== station.url);
      if (others.some((each) => isSameName(each.name, name))) {
        throw new JoyneryError(
          "invalid-value",
          `Another station is called "${name}". Give this one another name.`,
        );
      }
      if (others.length >= MAX_STATIONS) {
        throw new JoyneryError("too-large", `There can be ${MAX_STATIONS} stations. Remove one first.`);
      }
      station.id = stations.find((each) => each.url === station.url)?.id ?? station.id;
      return [...others, station];
    });
    return summarize(station);
  }

  async rename(query: string, name: string): Promise<Station> {
    const { url } = await this.#find(query);
    return this.save(new URL(url), name);
  }

  async remove(query: string): Promise<void> {
    const { id } = await this.#find(query);
    await this.#update((stations) => stations.filter((each) => each.id !== id));
  }

  async #find(query: string): Promise<Stored> {
    await this.reload();
    const station = this.#stations.find(({ id, name }) => id === query || isSameName(name, query));
    if (!station) throw new JoyneryError("invalid-value", `There is no station "${query}".`);
    return station;
  }

  async #update(change: (stations: readonly Stored[]) => Stored[]): Promise<void> {
    const written = await this.#file?.update((stored) => ({
      version: 1,
      stations: change(stored?.stations ?? []),
    }));
    this.#show(written?.stations ?? change(this.#stations));
  }

  #show(stations: readonly Stored[]): void {
    this.#stations = stations;
    this.changed.emit();
  }
}

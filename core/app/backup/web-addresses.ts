// A web address may hold a secret: as a password, or as a key in its query.
import type { Backup, Setup } from "./files.ts";

function shorten(address: string): string {
  const { origin, pathname } = new URL(address);
  return origin + pathname;
}

/** `station` is the id of a saved station. */
function mapAddresses(setup: Setup, change: (address: string, station?: string) => string): Setup {
  const changed = { ...setup };
  const { "stations.json": saved, "queues.json": queued } = setup;
  if (saved) {
    const stations = saved.stations.map((each) => ({ ...each, url: change(each.url, each.id) }));
    changed["stations.json"] = { ...saved, stations };
  }
  if (queued) {
    const queues = queued.queues.map((queue) => ({
      ...queue,
      tracks: queue.tracks.map((track) =>
        typeof track.source === "string"
          ? { ...track, source: change(track.source), coverUrl: track.coverUrl && change(track.coverUrl) }
          : track,
      ),
    }));
    changed["queues.json"] = { ...queued, queues };
  }
  return changed;
}

export function withShortAddresses(whole: Setup): Pick<Backup, "setup" | "shortened"> {
  const shortened = new Set<string>();
  const setup = mapAddresses(whole, (address) => {
    const short = shorten(address);
    if (short !== address) shortened.add(short);
    return short;
  });
  return { setup, shortened: [...shortened] };
}

/** An address that this computer still has whole is not replaced by its short form. */
export function withKnownAddresses({ setup, shortened }: Backup, present: Setup): Setup {
  const wanted = new Set(shortened);
  const known: { address: string; short: string; station?: string }[] = [];
  mapAddresses(present, (address, station) => {
    const short = shorten(address);
    if (wanted.has(short)) known.push({ address, short, station });
    return address;
  });
  return mapAddresses(setup, (short, station) => {
    const matches = known.filter((each) => each.short === short);
    const same = station === undefined ? undefined : matches.find((each) => each.station === station);
    // Two stations of one server may differ only in their queries.
    const addresses = new Set((same ? [same] : matches).map(({ address }) => address));
    const [only = short] = addresses.size === 1 ? addresses : [];
    return only;
  });
}

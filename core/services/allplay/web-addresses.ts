import pLimit from "p-limit";
import { hasAudioName, hasPlaylistName } from "../../audio/playlists/names.ts";
import type { ProbedUrl } from "../../audio/radio/probe.ts";
import type { UrlTrack } from "../../audio/url-track.ts";
import { withinTime, type Clock } from "../../net/clock.ts";
import { containerOf, type Formats } from "./formats.ts";
import type { Web } from "./web.ts";

/** For all addresses of a list together, as the music waits for it. */
const PROBE_MS = 3_000;
const PROBES_AT_ONCE = 8;

/** The addresses that a speaker can fetch by itself. A track that gets none must be converted. */
export async function addressesToGive(
  tracks: readonly UrlTrack[],
  formats: Formats,
  web: Web,
  clock: Clock,
): Promise<Map<UrlTrack, URL>> {
  const found = new Map<UrlTrack, ProbedUrl>();
  const late = new AbortController();
  const limit = pLimit(PROBES_AT_ONCE);
  const probe = async (track: UrlTrack): Promise<void> => {
    if (late.signal.aborted) return;
    if (track.reach) return web.learnLength(track, late.signal);
    const probed = await web.probe(track.source, late.signal);
    found.set(track, probed);
    track.noteStationName(probed.stationName);
    const isConverted = !addressToGive(track.source, probed, formats);
    if (isConverted && !probed.isEndless) await web.learnLength(track, late.signal);
  };
  await withinTime(clock, PROBE_MS, Promise.allSettled(tracks.map((track) => limit(probe, track))));
  late.abort();
  const addresses = new Map<UrlTrack, URL>();
  // A speaker would follow a redirect anywhere, and may itself run on this computer.
  for (const track of tracks.filter(({ reach }) => !reach)) {
    const address = addressToGive(track.source, found.get(track), formats);
    if (address) addresses.set(track, address);
  }
  return addresses;
}

function addressToGive(url: URL, found: ProbedUrl | undefined, formats: Formats): URL | undefined {
  // Converting it reads the playlist again with more patience, and says what is wrong.
  if (!found && hasPlaylistName(url.pathname)) return undefined;
  // A file's redirect is left for the speaker to follow, as where it leads may soon expire.
  const address = found && !hasAudioName(url.pathname) ? found.url : url;
  if (!formats.areKnown) return address;
  // No speaker says whether it has HTTPS, and its certificates are as old as its firmware.
  const isPlain = [address, found?.url ?? address].every(({ protocol }) => protocol === "http:");
  return isPlain && canPlay(formats, found?.mimeType) ? address : undefined;
}

function canPlay(formats: Formats, mimeType = ""): boolean {
  if (mimeType.includes("mpegurl")) return false;
  const container = containerOf(mimeType);
  // A server that names no audio type leaves it for the speaker to try.
  if (container === undefined) return true;
  // Servers give Vorbis and Opus the same type.
  return formats.includes({ mimeType, codec: container === "ogg" ? "opus" : undefined });
}

// Offers the chosen speakers and groups as DLNA renderers.
import { isDeepStrictEqual } from "node:util";
import type { Bridge, BridgeStart, DlnaChoices, DlnaConfig } from "../../api/bridge-contract.ts";
import type { Api } from "../../api/client.ts";
import type { DeviceListChange, DeviceSummary, PlayerSummary, SavedGroup } from "../../api/types.ts";
import { getOrCreate } from "../../base/collections.ts";
import { messageOf } from "../../base/errors.ts";
import { MediaRenderer } from "./media-renderer.ts";
import { chosenRooms, type Room } from "./rooms.ts";
import type { UpnpHost } from "./upnp/device.ts";
import { startUpnpHost } from "./upnp/host.ts";

/** Each may watch its volume, and a client of the API has 256 subscriptions. */
const MAX_RENDERERS = 240;

type DlnaStart = BridgeStart<DlnaConfig, DlnaChoices>;

export async function startDlnaBridge(
  api: Api,
  start: DlnaStart,
  startHost = startUpnpHost,
): Promise<Bridge<DlnaConfig, DlnaChoices>> {
  const { config, clock, report } = start;
  const mimeTypes = await api.player.webFormats();
  return new DlnaBridge(api, start, await startHost({ ...config, clock, report }), mimeTypes);
}

class DlnaBridge implements Bridge<DlnaConfig, DlnaChoices> {
  readonly #closing = new AbortController();
  readonly #devices = new Map<string, DeviceSummary>();
  /** By their rooms' keys. */
  readonly #renderers = new Map<string, MediaRenderer>();
  #choices: DlnaChoices;
  #groups: readonly SavedGroup[] = [];
  #players: readonly PlayerSummary[] = [];
  #rooms: readonly Room[] = [];

  constructor(
    private readonly api: Api,
    private readonly start: DlnaStart,
    private readonly host: UpnpHost,
    private readonly mimeTypes: readonly string[],
  ) {
    const { signal } = this.#closing;
    this.#choices = start.choices;
    Promise.all([
      api.devices.watch({}, (change) => this.#followDevices(change), { signal }),
      api.groups.watch({}, (groups) => this.#followGroups(groups), { signal }),
      api.player.watchList({}, (players) => this.#followPlayers(players), { signal }),
    ]).catch((error: unknown) => start.report.problem(messageOf(error)));
  }

  choose(choices: DlnaChoices): void {
    this.#choices = choices;
    this.#offer();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    for (const renderer of this.#renderers.values()) renderer.close();
    await this.host.close();
  }

  #followDevices({ isWholeList, devices, forgotten }: DeviceListChange): void {
    if (isWholeList) this.#devices.clear();
    for (const id of forgotten) this.#devices.delete(id);
    for (const device of devices) this.#devices.set(device.id, device);
    this.#offer();
  }

  #followGroups(groups: readonly SavedGroup[]): void {
    this.#groups = groups;
    this.#offer();
  }

  #followPlayers(players: readonly PlayerSummary[]): void {
    this.#players = players;
    for (const room of this.#rooms) this.#renderers.get(room.key)?.follow(room, players);
  }

  #offer(): void {
    const { api, mimeTypes } = this;
    const { clock, report } = this.start;
    const chosen = chosenRooms([...this.#devices.values()], this.#groups, this.#choices);
    const rooms = withinLimit(chosen);
    if (this.#closing.signal.aborted || isDeepStrictEqual(rooms, this.#rooms)) return;
    if (rooms.length < chosen.length) {
      report.problem(
        `At most ${MAX_RENDERERS} speakers and groups are offered. Hide those that you do not need.`,
      );
    }
    this.#rooms = rooms;
    for (const [key, renderer] of this.#renderers) {
      if (rooms.some((room) => room.key === key)) continue;
      renderer.close();
      this.#renderers.delete(key);
    }
    const options = { api, clock, mimeTypes, onProblem: (message: string) => report.problem(message) };
    const renderers = rooms.map((room) =>
      getOrCreate(this.#renderers, room.key, () => new MediaRenderer(room, options)),
    );
    this.#followPlayers(this.#players);
    this.host.offer(renderers.flatMap(({ device }) => device ?? []));
  }
}

/** Rooms that are offline make way first. */
function withinLimit(rooms: readonly Room[]): readonly Room[] {
  if (rooms.length <= MAX_RENDERERS) return rooms;
  return rooms.filter(({ speakerIds }) => speakerIds.length > 0).slice(0, MAX_RENDERERS);
}

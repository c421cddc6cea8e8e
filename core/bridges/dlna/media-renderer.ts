import { setMaxListeners } from "node:events";
import type { Api } from "../../api/client.ts";
import type { PlayerSummary } from "../../api/types.ts";
import type { Clock } from "../../net/clock.ts";
import { avTransport } from "./av-transport.ts";
import { connectionManager } from "./connection-manager.ts";
import { RendererVolume } from "./renderer-volume.ts";
import { renderingControl } from "./rendering-control.ts";
import { uuidOf, type Room } from "./rooms.ts";
import { Transport } from "./transport.ts";
import type { UpnpDevice, UpnpService } from "./upnp/device.ts";

interface MediaRendererOptions {
  readonly api: Api;
  readonly clock: Clock;
  readonly mimeTypes: readonly string[];
  readonly onProblem: (message: string) => void;
}

/** One room as a MediaRenderer:1. It keeps what it was given while the room is offline. */
export class MediaRenderer {
  readonly #closing = new AbortController();
  readonly #transport: Transport;
  readonly #volume: RendererVolume;
  readonly #services: readonly UpnpService[];
  #room: Room;

  constructor(room: Room, { api, clock, mimeTypes, onProblem }: MediaRendererOptions) {
    // Each action that is waiting listens to it.
    setMaxListeners(Infinity, this.#closing.signal);
    const parts = {
      api,
      clock,
      closed: this.#closing.signal,
      speakerIds: () => this.#room.speakerIds,
      warn: (message: string) => onProblem(`${this.#room.name}: ${message}`),
    };
    this.#room = room;
    this.#transport = new Transport(parts);
    this.#volume = new RendererVolume(parts);
    this.#services = [
      avTransport(this.#transport),
      renderingControl(this.#volume),
      connectionManager(mimeTypes),
    ];
  }

  /** Undefined while it is offline. */
  get device(): UpnpDevice | undefined {
    const room = this.#room;
    if (room.speakerIds.length === 0) return undefined;
    return {
      uuid: uuidOf(room),
      type: "MediaRenderer",
      version: 1,
      friendlyName: room.name,
      manufacturer: room.manufacturer,
      modelName: room.model,
      dlnaClass: "DMR-1.50",
      services: this.#services,
    };
  }

  follow(room: Room, players: readonly PlayerSummary[]): void {
    this.#room = room;
    this.#volume.followSpeakers();
    this.#transport.follow(players);
  }

  close(): void {
    this.#closing.abort();
  }
}

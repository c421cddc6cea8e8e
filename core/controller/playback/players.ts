import { randomUUID } from "node:crypto";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, toFailure } from "../../base/errors.ts";
import { allOf } from "../../base/in-words.ts";
import type { Warn } from "../../base/log.ts";
import type { Clock } from "../../net/clock.ts";
import type { Connections } from "../connections.ts";
import type { DeviceClients } from "../device-clients.ts";
import { deviceName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { Presence } from "../devices/presence.ts";
import { explain } from "../explain.ts";
import { isSounding, type PlayerControls } from "./player-controls.ts";
import type { PlayerKind, PlayerSummary } from "./player-state.ts";
import { Player } from "./player.ts";
import { SpeakerPlayers } from "./speaker-players.ts";
import { Speakers } from "./speakers.ts";
import { Standby } from "./standby.ts";

/** Each holds a few seconds of audio, and a session with each of its speakers. */
const MAX_TEMPORARY = 32;
const MAX_QUEUES = 64;
const MAIN_PLAYER_ID = "main";

export interface PlayersParts {
  readonly devices: DeviceList;
  readonly presence: Presence;
  readonly connections: Connections;
  readonly clients: DeviceClients;
  readonly clock: Clock;
}

export interface TemporaryPlayerOwner {
  readonly warn: Warn;
  /** Another player has stopped this one, to use its speakers. */
  readonly onTaken: (error: unknown) => void;
}

/**
 * All that is playing or could. The person has a queue for each set of rooms. A command or a program gets a temporary
 * player, so that it leaves those queues, their speakers and their codecs as they are.
 */
export class Players {
  /** Any player's state has changed, or one has come or gone. */
  readonly changed = new Emitter();
  /** Any player's queue has changed. */
  readonly queueChanged = new Emitter<PlayerControls>();
  /** The message of a warning or a failure whose cause has gone. */
  readonly problemEnded = new Emitter<string>();
  /** The first of the person's queues, which is there even when it is empty. */
  readonly main: Player;
  readonly ofSpeakers: SpeakerPlayers;
  /** Queues whose last rooms have joined other music, with those rooms. They are hidden until one of them leaves it. */
  readonly setAside = new Map<Player, readonly Device[]>();
  /** Oldest first. */
  #players: readonly Player[] = [];
  readonly #owners = new Map<Player, TemporaryPlayerOwner>();
  #shown: PlayerControls;
  /** Counted for all queues together, so that an id which was meant for one never names a track of another. */
  #lastEntryId = 0;

  constructor(
    private readonly parts: PlayersParts,
    private readonly warn: Warn,
  ) {
    this.main = this.#add(MAIN_PLAYER_ID, "queue", warn);
    this.#shown = this.main;
    this.ofSpeakers = new SpeakerPlayers({
      ...parts,
      nextEntryId: () => ++this.#lastEntryId,
      isOurs: (device) => this.own.some((player) => player.isActive && holds(player, device.id)),
    });
    this.ofSpeakers.queueChanged.on((player) => this.queueChanged.emit(player));
    this.ofSpeakers.changed.on(() => this.#announceChange());
    this.ofSpeakers.started.on((player) => {
      if (!isSounding(this.#shown)) this.show(player);
    });
  }

  /** Those whose queue Joynery holds. */
  get own(): readonly Player[] {
    return this.#players;
  }

  /** The person's, with those that are set aside. */
  get queues(): Player[] {
    return this.#players.filter(({ kind }) => kind === "queue");
  }

  /** All that a person can see. */
  get all(): PlayerControls[] {
    return [...this.#players.filter((player) => !this.setAside.has(player)), ...this.ofSpeakers.all];
  }

  /** The one that a request means if it names none. It is the last that was started, unless that would hide music. */
  get shown(): PlayerControls {
    return this.#shown;
  }

  show(player: PlayerControls): void {
    if (player === this.#shown) return;
    this.#shown = player;
    this.changed.emit();
  }

  /** The shown one, unless an id is given. */
  get(id: string | undefined): PlayerControls {
    const player = id === undefined ? this.#shown : this.all.find((each) => each.id === id);
    if (!player) throw new JoyneryError("invalid-value", "That playback has ended.");
    return player;
  }

  /** The players that have something to play, on any of these speakers if they are given. */
  loaded(speakerIds?: readonly string[]): PlayerControls[] {
    return this.all.filter((player) => {
      const hasSpeaker = speakerIds?.some((id) => player.devices.some((device) => device.id === id));
      return player.state.track !== undefined && hasSpeaker !== false;
    });
  }

  /** The one player that a request about these speakers means. One that is active comes before one at rest. */
  find(speakerIds?: readonly string[]): PlayerControls | undefined {
    const loaded = this.loaded(speakerIds);
    const active = loaded.filter((player) => player.isActive);
    const music = active.filter(({ kind }) => kind !== "announcement");
    const holding = music.filter((player) => speakerIds?.some((id) => holds(player, id)));
    const placed = loaded.filter(({ devices }) => devices.length > 0);
    const candidates = [holding, music, active, placed, loaded].find((players) => players.length > 0) ?? [];
    if (candidates.length <= 1) return candidates[0];
    const places = candidates.map(({ devices }) => `on ${namesOf(devices) || "no speaker"}`).join(", and ");
    const verb = active.length > 0 ? "playing" : "queued";
    throw new JoyneryError("ambiguous-device", `Different things are ${verb} ${places}. Name one speaker.`);
  }

  summarize(player: PlayerControls): PlayerSummary {
    const { testSound, ...state } = player.state;
    return {
      ...state,
      speakers: player.devices.map((device) => ({
        id: device.id,
        name: deviceName(device),
        isTaken: state.speakers.some(({ id, status }) => id === device.id && status === "taken") || undefined,
      })),
      failure: player.failure === undefined ? undefined : toFailure(player.failure),
    };
  }

  /** It is given an id only when it is restored. */
  addQueue(id: string = randomUUID()): Player {
    if (id === MAIN_PLAYER_ID) return this.main;
    if (this.queues.length >= MAX_QUEUES) {
      throw new JoyneryError("too-large", `There can be ${MAX_QUEUES} queues. Clear one first.`);
    }
    return this.#add(id, "queue", this.warn);
  }

  /** The caller ends it with `remove`. */
  addTemporary(kind: "temporary" | "announcement", owner: TemporaryPlayerOwner): Player {
    if (this.#owners.size >= MAX_TEMPORARY) {
      throw new JoyneryError("too-large", `${MAX_TEMPORARY} things are playing already. Stop one first.`);
    }
    const player = this.#add(randomUUID(), kind, owner.warn);
    this.#owners.set(player, owner);
    return player;
  }

  async remove(player: Player): Promise<void> {
    this.#players = this.#players.filter((each) => each !== player);
    this.#owners.delete(player);
    this.setAside.delete(player);
    this.#announceChange();
    await player.close();
  }

  async close(): Promise<void> {
    this.ofSpeakers.close();
    await Promise.all(this.#players.map((player) => player.close()));
  }

  #add(id: string, kind: PlayerKind, warn: Warn): Player {
    const { devices, presence, connections, clients, clock } = this.parts;
    const player = new Player(id, kind, {
      speakers: new Speakers(devices, presence, new Standby(connections, clock), warn),
      clients,
      clock,
      warn,
      nextEntryId: () => ++this.#lastEntryId,
      claimSpeakers: (starting) => this.#claimSpeakers(starting),
      isInUse: (device) => this.#players.some((each) => each.isActive && each.devices.includes(device)),
    });
    player.changed.on(() => this.#announceChange());
    player.queueChanged.on(() => this.queueChanged.emit(player));
    player.problemEnded.on((message) => this.problemEnded.emit(message));
    this.#players = [...this.#players, player];
    return player;
  }

  #announceChange(): void {
    const { all } = this;
    if (!all.includes(this.#shown)) {
      const active = all.filter((each) => each.isActive);
      const loaded = all.findLast(({ state }) => state.track);
      this.#shown = active.find(isSounding) ?? active.at(-1) ?? loaded ?? all[0] ?? this.main;
    }
    this.changed.emit();
  }

  /** An announcement takes nothing: its speakers are lent to it. */
  async #claimSpeakers(starting: Player): Promise<void> {
    const takes = starting.kind !== "announcement";
    const displaced = this.#players.filter(
      (other) => takes && other !== starting && displaces(starting, other),
    );
    const shown = this.#shown;
    const goesOn = takes ? isSounding(shown) && !takesOver(starting, shown) : shown.isActive;
    if (starting.kind === "queue" || !goesOn) this.show(starting);
    const stopping = displaced.map((player) => {
      const names = namesOf(sharedSpeakers(player, starting));
      const taken = explain(new JoyneryError("speaker-taken", "It was taken."), names);
      this.#owners.get(player)?.onTaken(taken);
      return player.stop({ keepsPosition: true });
    });
    await Promise.all(stopping);
  }
}

/** A speaker that was taken from a group stays among that group's chosen ones. */
const holds = ({ state }: PlayerControls, speakerId: string): boolean =>
  state.speakers.some(({ id, status }) => id === speakerId && status !== "taken");

const takesOver = (starting: Player, other: PlayerControls): boolean =>
  other instanceof Player ? displaces(starting, other) : sharedSpeakers(other, starting).length > 0;

/** Stream speakers are taken one by one while the rest play on. A zone has one list, and so is taken as a whole. */
function displaces(starting: Player, other: Player): boolean {
  const shared = sharedSpeakers(other, starting);
  if (!other.isActive || shared.length === 0) return false;
  return shared.length === other.devices.length || other.speakers.playlistPlayerIds.length > 0;
}

export const sharedSpeakers = (a: PlayerControls, b: PlayerControls): Device[] =>
  a.devices.filter((device) => b.devices.includes(device));

const namesOf = (devices: readonly Device[]): string => allOf(devices.map(deviceName));

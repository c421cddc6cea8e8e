import { statusError } from "../../base/errors.ts";
import type { Bus } from "../../bus/bus.ts";
import type { Implementation } from "../../bus/objects.ts";
import type { Session } from "../../bus/session.ts";
import { VERSION_1 } from "../../services/common.ts";
import { VolumeControl } from "../../services/stream/volume-device.ts";
import type { SimulatedPlayer } from "./simulated-player.ts";
import {
  ALLPLAY_PATH,
  InputSelector,
  LOOP_MODES,
  Mcu,
  MediaPlayer,
  type WirePlayState,
} from "../../services/allplay/interfaces.ts";
import { toItem, urlOf } from "../../services/allplay/items.ts";
import { SimulatedZone } from "./simulated-zone.ts";

const ANNOUNCED = { announced: true };
const TO_ALL = { sessionId: "hosted" } as const;
const MIME_TYPES = ["audio/mpeg", "audio/flac", "audio/wav", "audio/aac", "audio/mp4", "audio/ogg"];

export interface SpeakerParts {
  readonly deck: SimulatedPlayer;
  /** The well-known name, by which other speakers know it. */
  readonly busName: string;
  /** The first is the network. With none it has no input selector. */
  readonly inputs: readonly string[];
  /** The sessions that it hosts, kept up to date by the caller. */
  readonly sessions: ReadonlyMap<number, Session>;
  displayName(): string;
}

/** Serves the AllPlay interfaces. */
export function serveAllPlay(bus: Bus, parts: SpeakerParts): void {
  const { deck, busName, inputs, sessions } = parts;
  const zone = new SimulatedZone(bus, busName, sessions);
  new VolumeControl(bus, ALLPLAY_PATH, () => sessions.keys());
  servePlayer(bus, parts, zone);
  serveMcu(bus, deck);
  if (inputs.length > 0) serveInputs(bus, parts);
}

function servePlayer(bus: Bus, { deck, displayName }: SpeakerParts, zone: SimulatedZone): void {
  let origin = { controllerType: "", userData: "" };
  const controls = (): Map<string, boolean> =>
    new Map(Object.entries({ next: true, previous: true, loopMode: true, shuffleMode: true })).set(
      "seek",
      deck.durationMs !== undefined,
    );
  const playState = (): WirePlayState => {
    if (!zone.mirrored) return deck.state;
    const [phase, position, ...rest] = zone.mirrored.state;
    const elapsed = phase === "PLAYING" ? Math.round(bus.clock.now() - zone.mirrored.at) : 0;
    return [phase, position + BigInt(elapsed), ...rest];
  };
  const shuffleMode = (): string => (deck.isShuffled ? "SHUFFLE" : "LINEAR");

  const implementation: Implementation<typeof MediaPlayer> = {
    methods: {
      Play: ({ index, positionMs, isPaused }) => deck.play(index, Number(positionMs), isPaused),
      Pause: () => deck.setPaused(true),
      Resume: () => deck.setPaused(false),
      Stop: () => deck.stop(),
      Next: () => deck.next(),
      Previous: () => deck.previous(),
      ForcedPrevious: () => deck.previous(true),
      SetPosition: ({ positionMs }) => deck.seek(Number(positionMs)),
      GetPlayerInfo: () => ({ name: displayName(), mimeTypes: MIME_TYPES, maxVolume: 100, zone: zone.info }),
      GetPlaylist: () => ({ items: [...deck.items], ...origin }),
      GetPlaylistInfo: () => origin,
      UpdatePlaylist({ items, index, ...from }) {
        origin = from;
        deck.setPlaylist(items, index);
      },
    },
    properties: {
      ...VERSION_1,
      PlayState: { get: playState },
      EnabledControls: { get: controls },
      Interruptible: { get: () => true },
      LoopMode: {
        get: () => deck.loop,
        set(wanted) {
          const mode = LOOP_MODES.find((each) => each === wanted);
          if (!mode) throw statusError("ER_INVALID_DATA");
          deck.loop = mode;
          player.emit("LoopModeChanged", { mode }, TO_ALL);
        },
      },
      ShuffleMode: {
        get: shuffleMode,
        set(mode) {
          deck.isShuffled = mode === "SHUFFLE";
          player.emit("ShuffleModeChanged", { mode: shuffleMode() }, TO_ALL);
        },
      },
    },
  };
  const player = bus.export(ALLPLAY_PATH, MediaPlayer, implementation, ANNOUNCED);

  const tell = (): void => {
    for (const sessionId of ["hosted" as const, ...zone.followerSessionIds]) {
      player.emit("PlayStateChanged", { state: playState() }, { sessionId });
    }
    player.emit("EnabledControlsChanged", { controls: controls() }, TO_ALL);
  };
  const subscriptions = [
    deck.changed.on(tell),
    zone.changed.on(() => (zone.isFollowing ? deck.stop() : tell())),
    deck.playlistChanged.on(() => player.emit("PlaylistChanged", {}, TO_ALL)),
    deck.ended.on(() => player.emit("EndOfPlayback", {}, TO_ALL)),
    deck.failed.on((failure) => player.emit("OnPlaybackError", { ...failure, error: "REQUEST" }, TO_ALL)),
  ];
  bus.closed.on(() => {
    subscriptions.forEach((unsubscribe) => unsubscribe());
    deck.stop();
  });
}

function serveMcu(bus: Bus, deck: SimulatedPlayer): void {
  const methods: Implementation<typeof Mcu>["methods"] = {
    PlayItem({ url, thumbnail, durationMs, ...tags }) {
      deck.setPlaylist([toItem(url, { ...tags, durationMs: Number(durationMs) }, thumbnail)], 0);
      deck.play(0);
    },
    GetCurrentItemUrl: () => ({ url: deck.items.map(urlOf)[deck.index] ?? "" }),
  };
  bus.export(ALLPLAY_PATH, Mcu, { methods, properties: VERSION_1 }, ANNOUNCED);
}

/** Choosing a socket stops the player, and playing goes back to the network. */
function serveInputs(bus: Bus, { deck, inputs }: SpeakerParts): void {
  const [network = ""] = inputs;
  let active = network;
  const select = (input: string): void => {
    if (!inputs.includes(input)) throw statusError("ER_INVALID_DATA");
    if (input === active) return;
    active = input;
    if (input !== network) deck.stop();
    selector.emit("InputChanged", { input }, TO_ALL);
  };
  const selector = bus.export(
    ALLPLAY_PATH,
    InputSelector,
    {
      methods: { SelectInput: ({ input }) => select(input) },
      properties: { ...VERSION_1, ActiveInput: { get: () => active }, InputList: { get: () => [...inputs] } },
    },
    ANNOUNCED,
  );
  bus.closed.on(
    deck.changed.on(() => {
      if (deck.phase !== "STOPPED") select(network);
    }),
  );
}

// What a renderer's transport buttons work: a cast, or music that was started in Joynery.
import type { PlayerSummary } from "../../api/types.ts";
import type { DescribedTrack } from "./didl.ts";

export const TRANSPORT_STATES = [
  "NO_MEDIA_PRESENT",
  "STOPPED",
  "TRANSITIONING",
  "PLAYING",
  "PAUSED_PLAYBACK",
] as const;
export type TransportState = (typeof TRANSPORT_STATES)[number];

/** Shuffle and repeat, as Home Assistant reads the standard's modes. */
export const PLAY_MODES = {
  NORMAL: { isShuffled: false, repeat: "off" },
  REPEAT_ONE: { isShuffled: false, repeat: "one" },
  REPEAT_ALL: { isShuffled: false, repeat: "all" },
  SHUFFLE: { isShuffled: true, repeat: "off" },
  RANDOM: { isShuffled: true, repeat: "all" },
} as const;
export type PlayMode = keyof typeof PLAY_MODES;

export interface TransportView {
  readonly state: TransportState;
  readonly hasFailed: boolean;
  readonly track?: DescribedTrack;
  /** What a controller has asked to follow. */
  readonly nextTrack?: DescribedTrack;
  readonly positionMs: number;
  readonly mode: PlayMode;
  readonly hasNext: boolean;
  readonly hasPrevious: boolean;
}

export interface Playable {
  readonly view: TransportView;
  play(): Promise<void>;
  pause(): Promise<void>;
  stop(): Promise<void>;
  seek(positionMs: number): Promise<void>;
  next(): Promise<void>;
  previous(): Promise<void>;
  setMode(mode: PlayMode): Promise<void>;
}

export function stateOf({ phase }: PlayerSummary): TransportState {
  switch (phase) {
    case "starting":
      return "TRANSITIONING";
    case "playing":
      return "PLAYING";
    case "paused":
      return "PAUSED_PLAYBACK";
    default:
      return "STOPPED";
  }
}

export function modeOf({ isShuffled, repeat }: PlayerSummary): PlayMode {
  if (repeat === "one") return "REPEAT_ONE";
  if (repeat === "all") return isShuffled ? "RANDOM" : "REPEAT_ALL";
  return isShuffled ? "SHUFFLE" : "NORMAL";
}

export const isSounding = (state: TransportState): boolean =>
  state === "PLAYING" || state === "TRANSITIONING";
export const isActive = (state: TransportState): boolean => isSounding(state) || state === "PAUSED_PLAYBACK";

export const speakersOf = ({ speakers }: PlayerSummary): string[] =>
  speakers.filter(({ isTaken }) => !isTaken).map(({ id }) => id);

import { useShallow } from "zustand/react/shallow";
import { activityInWords, trackInWords } from "../audio/player-words.ts";
import { isSounding, musicOn, usePlayer } from "../stores/player.ts";

export interface Music {
  readonly player: string;
  readonly isSounding: boolean;
  /** An announcement is over in a moment, and gives the music back by itself. */
  readonly canPause: boolean;
  readonly words: string;
}

/** What a speaker plays, or would. It stays the same object while only the position moves. */
export function useMusic(id: string): Music | undefined {
  return usePlayer(
    useShallow(({ players }): Music | undefined => {
      const music = musicOn(players, id);
      if (!music?.track) return undefined;
      const canPause = music.kind !== "announcement";
      const words = canPause && isSounding(music) ? trackInWords(music.track) : activityInWords(music);
      return { player: music.id, isSounding: isSounding(music), canPause, words };
    }),
  );
}

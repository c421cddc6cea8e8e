import * as z from "zod";
import { anyFileTrack } from "../audio/media-track.ts";
import { listOutputs } from "../audio/output/outputs.ts";
import type { Track } from "../audio/track.ts";
import { messageOf } from "../base/errors.ts";
import type { Controller } from "../controller/controller.ts";
import { CODECS } from "../services/stream/capabilities.ts";
import { id, operation, text } from "./operation.ts";
import type { Page } from "./page.ts";

const ids = z.array(id).max(256);
const files = z.array(z.object({ path: text, title: text })).max(1_000);
const track = z.int();

export function playerOperations({ player, volume, groups }: Controller, page: Page) {
  /** Playing outlasts the request and even its page, so its failure is a notice in every page. */
  const follow = (playing: Promise<unknown>): void =>
    void playing.catch((error: unknown) => page.host.notices.raise("error", messageOf(error)));

  /** Gives the ids of the tracks that the edit took out of the queue. */
  function removedBy(edit: () => void): number[] {
    const before = player.queue.map((each) => each.id);
    edit();
    const after = new Set(player.queue.map((each) => each.id));
    return before.filter((each) => !after.has(each));
  }

  /** A speaker that is one of the chosen plays with the others. */
  function playOn(deviceId: string, tracks: readonly Track[]): number[] {
    const chosen = player.state.speakers.map((speaker) => speaker.id);
    return removedBy(() => follow(player.play(tracks, chosen.includes(deviceId) ? chosen : [deviceId])));
  }

  /** One file that cannot be played does not hold back the others. */
  async function tracksOf(given: z.infer<typeof files>, deviceId?: string): Promise<Track[]> {
    const tracks: Track[] = [];
    const errors: unknown[] = [];
    for (const { path, title } of given) {
      try {
        const each = await anyFileTrack(path, title);
        const refusal = deviceId === undefined ? undefined : player.refusalOf(each, deviceId);
        if (refusal) errors.push(refusal);
        else tracks.push(each);
      } catch (error) {
        errors.push(error);
      }
    }
    if (tracks.length === 0 && errors.length > 0) throw errors[0];
    for (const error of errors) page.reportError(error);
    return tracks;
  }

  return {
    playFiles: operation({ id, files }, async (args) => playOn(args.id, await tracksOf(args.files, args.id))),
    playChime: operation({ id }, (args) => follow(player.playTestSound(args.id))),
    pauseChime: operation({ isPaused: z.boolean() }, (args) => player.pauseTestSound(args.isPaused)),
    stopChime: operation({}, () => player.stopTestSound()),
    enqueue: operation({ files }, async (args) => player.enqueue(await tracksOf(args.files))),
    moveTrack: operation({ track, to: z.int() }, (args) => player.move(args.track, args.to)),
    removeTracks: operation({ tracks: z.array(track) }, (args) =>
      removedBy(() => player.remove(args.tracks)),
    ),
    undoRemoval: operation({ track }, (args) => player.undo(args.track)),

    play: operation({ track: track.optional() }, (args) => {
      if (!player.isActive) return follow(player.start(args.track));
      if (args.track !== undefined) player.jumpTo(args.track);
      player.resume();
    }),
    pause: operation({}, () => player.pause()),
    stop: operation({}, () => player.stop()),
    seek: operation({ positionMs: z.number() }, (args) => player.seek(args.positionMs)),
    next: operation({}, () => player.next()),
    previous: operation({}, () => player.previous()),

    chooseSpeakers: operation({ ids }, (args) => player.chooseSpeakers(args.ids)),
    setCodec: operation({ id, codec: z.enum(CODECS) }, (args) => player.setCodec(args.id, args.codec)),
    rejoin: operation({ id }, (args) => player.rejoin(args.id)),
    saveGroup: operation({ name: text, ids }, (args) => groups.save(args.name, args.ids)),
    deleteGroup: operation({ name: text }, (args) => groups.delete(args.name)),
    readVolume: operation({ id }, (args) => volume.read(args.id)),
    setVolume: operation({ id, volume: z.int() }, async (args) => {
      await volume.setVolume(args.id, args.volume);
    }),
    setMute: operation({ id, mute: z.boolean() }, (args) => volume.setMute(args.id, args.mute)),
    setGroupVolume: operation({ ids, percent: z.int().min(0).max(100) }, (args) =>
      volume.group.setLevel(args.ids, args.percent),
    ),
    setGroupMute: operation({ ids, mute: z.boolean() }, (args) => volume.group.setMute(args.ids, args.mute)),

    listOutputs: operation({}, () => listOutputs()),
    setOwnSpeaker: operation({ isOn: z.boolean(), output: text.optional() }, (args) =>
      page.host.ownSpeaker.set(args),
    ),
  };
}

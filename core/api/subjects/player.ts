import * as z from "zod";
import { anyFileTrack } from "../../audio/media-track.ts";
import type { Track } from "../../audio/track.ts";
import { messageOf, toFailure, type Failure } from "../../base/errors.ts";
import type { Player, PlayerState, TrackSummary } from "../../controller/playback/player.ts";
import { CODECS } from "../../services/stream/capabilities.ts";
import { operation, subscription, type Context, type HostScope } from "../declare.ts";
import { watchValue } from "../live.ts";
import { id, text } from "../schemas.ts";

const files = z.array(z.object({ path: text, title: text })).max(1_000);
const track = z.int();

export interface QueueEdit {
  /** The ids of the tracks that left the queue. `undoRemoval` takes any of them. */
  readonly removed: readonly number[];
  /** Why each file that was left out cannot be played. */
  readonly refused: readonly Failure[];
}

/** The queue, and the speakers that play it together. */
export const player = {
  watch: subscription({}, (_, context: Context<PlayerState>) => {
    const { player } = context.controller;
    return watchValue(context, () => player.state, player.changed);
  }),

  watchQueue: subscription({}, (_, context: Context<readonly TrackSummary[]>) => {
    const { player } = context.controller;
    return watchValue(context, () => player.queue, player.queueChanged);
  }),

  /** Replaces the queue, and resolves once playing has begun. One of the chosen speakers plays with the others. */
  playFiles: operation({ id, files }, async (args, scope): Promise<QueueEdit> => {
    const { player } = scope.controller;
    const { tracks, refused } = await tracksOf(player, args.files, args.id);
    const chosen = player.state.speakers.map((speaker) => speaker.id);
    const speakers = chosen.includes(args.id) ? chosen : [args.id];
    const removed = removedBy(player, () => noticeFailure(scope, player.play(tracks, speakers)));
    return { removed, refused };
  }),

  enqueue: operation({ files }, async (args, { controller: { player } }): Promise<QueueEdit> => {
    const { tracks, refused } = await tracksOf(player, args.files);
    player.enqueue(tracks);
    return { removed: [], refused };
  }),

  moveTrack: operation({ track, to: z.int() }, (args, { controller }) =>
    controller.player.move(args.track, args.to),
  ),

  removeTracks: operation({ tracks: z.array(track) }, (args, { controller: { player } }): QueueEdit => {
    const removed = removedBy(player, () => player.remove(args.tracks));
    return { removed, refused: [] };
  }),

  undoRemoval: operation({ track }, (args, { controller }) => controller.player.undo(args.track)),

  /** Plays the queue from a track, or else from where it was left. */
  resume: operation({ track: track.optional() }, (args, scope) => {
    const { player } = scope.controller;
    if (!player.isActive) return noticeFailure(scope, player.start(args.track));
    if (args.track !== undefined) player.jumpTo(args.track);
    player.resume();
  }),

  pause: operation({}, (_, { controller }) => controller.player.pause()),
  stop: operation({}, (_, { controller }) => controller.player.stop()),
  seek: operation({ positionMs: z.number() }, (args, { controller }) =>
    controller.player.seek(args.positionMs),
  ),
  next: operation({}, (_, { controller }) => controller.player.next()),
  previous: operation({}, (_, { controller }) => controller.player.previous()),

  chooseSpeakers: operation({ ids: z.array(id).max(256) }, (args, { controller }) =>
    controller.player.chooseSpeakers(args.ids),
  ),

  setCodec: operation({ id, codec: z.enum(CODECS) }, (args, { controller }) =>
    controller.player.setCodec(args.id, args.codec),
  ),

  /** Takes back a speaker that another source took. */
  rejoin: operation({ id }, (args, { controller }) => controller.player.rejoin(args.id)),

  playTestSound: operation({ id }, (args, scope) =>
    noticeFailure(scope, scope.controller.player.playTestSound(args.id)),
  ),

  pauseTestSound: operation({ isPaused: z.boolean() }, (args, { controller }) =>
    controller.player.pauseTestSound(args.isPaused),
  ),

  stopTestSound: operation({}, (_, { controller }) => controller.player.stopTestSound()),
};

/** Playing outlasts the request and even its client, so its failure is a notice. */
function noticeFailure({ host }: HostScope, playing: Promise<unknown>): void {
  playing.catch((error: unknown) => host.notices.raise("error", messageOf(error)));
}

function removedBy(player: Player, edit: () => void): number[] {
  const before = player.queue.map((each) => each.id);
  edit();
  const after = new Set(player.queue.map((each) => each.id));
  return before.filter((each) => !after.has(each));
}

/** One file that cannot be played does not hold back the others. */
async function tracksOf(player: Player, given: z.infer<typeof files>, deviceId?: string) {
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
  return { tracks, refused: errors.map(toFailure) };
}

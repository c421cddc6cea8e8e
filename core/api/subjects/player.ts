import * as z from "zod";
import { webFormats } from "../../audio/decode/web-formats.ts";
import { listInputs } from "../../audio/live/capture.ts";
import { JoyneryError } from "../../base/errors.ts";
import type { PlaybackResult } from "../../controller/playback/playback-record.ts";
import type { PlayerControls } from "../../controller/playback/player-controls.ts";
import type { PlayerState, PlayerSummary, TrackSummary } from "../../controller/playback/player-state.ts";
import { Player } from "../../controller/playback/player.ts";
import { MAX_QUEUE_LENGTH, REPEAT_MODES } from "../../controller/playback/queue.ts";
import { playToEnd } from "../../controller/playback/temporary-playback.ts";
import { CODECS } from "../../services/stream/capabilities.ts";
import { startCapture } from "../capture.ts";
import { supplySamples } from "../client-stream.ts";
import { operation, subscription, type Context, type HostScope } from "../declare.ts";
import { gatherTracks, inspectSource } from "../gather-tracks.ts";
import { watchValue } from "../live.ts";
import { playSource, queueSource, type PlayProgress } from "../play-sources.ts";
import { addToQueue, noticeFailure, removeFromQueue } from "../queue-edits.ts";
import { id, text } from "../schemas.ts";

const MAX_SLEEP_MS = 24 * 3_600_000;

const track = z.int();
const ids = z.array(id).max(256);
const repeat = z.enum(REPEAT_MODES);
const target = { player: z.string().max(256).optional() };
const order = { isShuffled: z.boolean().optional(), repeat: repeat.optional() };

/**
 * Queues, and the speakers that play them. Each set of rooms has a queue, each `play` has a temporary player, and an
 * AllPlay speaker's own playlist counts as one too. A request that names no `player` is for the one last started.
 */
export const player = {
  /** If the player that is named goes, it follows the one last started. The state's `id` tells. */
  watch: subscription(target, (args, context: Context<PlayerState>) => {
    const { players } = context.controller;
    const read = (): PlayerState => {
      const testSound = players.own.map((each) => each.testSounds.state).find(Boolean);
      return { ...watched(args, context).state, testSound };
    };
    return watchValue(context, read, players.changed);
  }),

  watchQueue: subscription(target, (args, context: Context<readonly TrackSummary[]>) => {
    const { players } = context.controller;
    let last = watched(args, context);
    // A queue can be long, and is not looked at for each step of a position.
    const changes = {
      on(listener: (event: unknown) => void) {
        const onEdit = players.queueChanged.on((edited) => edited === last && listener(edited));
        const onSwitch = players.changed.on(() => {
          if (watched(args, context) === last) return;
          last = watched(args, context);
          listener(last);
        });
        return () => [onEdit, onSwitch].forEach((unsubscribe) => unsubscribe());
      },
    };
    return watchValue(context, () => last.queue, changes);
  }),

  /** The players that have something to play. With `ids`, only those that have one of these speakers. */
  list: operation({ ids: ids.optional() }, (args, { controller: { players } }) =>
    players.loaded(args.ids).map((each) => players.summarize(each)),
  ),

  watchList: subscription({}, (_, context: Context<readonly PlayerSummary[]>) => {
    const { players } = context.controller;
    return watchValue(
      context,
      () => players.loaded().map((each) => players.summarize(each)),
      players.changed,
    );
  }),

  /** The player that these speakers are in, or else the only one. It fails if that could be one of several. */
  find: operation({ ids: ids.optional() }, (args, { controller: { players } }) => {
    const found = players.find(args.ids);
    return found && players.summarize(found);
  }),

  /** A track's cover as a `data:` URL, if it has one. */
  cover: operation({ ...target, track }, (args, scope) => targetOf(args, scope).cover(args.track)),

  /** The MIME types that this computer can play from a web server. */
  webFormats: operation({}, () => webFormats()),

  /** What this computer can capture. */
  inputs: operation({}, () => listInputs()),

  /**
   * Plays the sources on the speakers, and resolves when the last sample has played or it is stopped. Cancelling it
   * stops this playback and no other. The person's queues are left as they are.
   */
  play: operation(
    {
      sources: z.array(playSource).min(1),
      ids,
      codec: z.enum(CODECS).optional(),
      /** The music that it interrupts goes on afterwards. */
      isAnnouncement: z.boolean().optional(),
      /** Where in the first track to begin. */
      positionMs: z.number().min(0).optional(),
      ...order,
    },
    async (args, context: Context<PlayProgress>): Promise<PlaybackResult> => {
      const { controller, signal, emit } = context;
      const { sources, ids: speakerIds, codec = "raw", ...options } = args;
      const { tracks, leftOut } = await gatherTracks(sources, context, { signal, ask: emit });
      for (const { error } of leftOut) emit({ kind: "warning", message: error.message });
      const result = await playToEnd(controller, {
        ...options,
        tracks,
        speakerIds,
        codec,
        signal,
        report: emit,
      });
      return { ...result, skipped: [...leftOut.map(({ name }) => name), ...result.skipped] };
    },
  ),

  /**
   * Sends this computer's sound, or an input, in a temporary player that lasts until it is stopped. It takes the place
   * of an earlier capture.
   */
  capture: operation({ ids: ids.min(1), input: text.optional() }, (args, context) =>
    startCapture(args.ids, args.input, context),
  ),

  /**
   * Answers a `read` that `play` sent as progress. `samples` are whole frames of interleaved little-endian 32-bit
   * floats, in base64. None mean the end.
   */
  supply: operation({ readId: id, samples: z.base64(), isCutOff: z.boolean().optional() }, (args) =>
    supplySamples(args),
  ),

  /** What a source holds. An address is fetched to find out, and fails if it cannot be played. No queue changes. */
  inspect: operation({ source: queueSource }, (args, context) => inspectSource(args.source, context)),

  /**
   * Puts music in one of the person's queues. `replace` also plays it. With `ids`, `replace` is for exactly these
   * speakers, and the other places are for the music that they are part of.
   */
  add: operation(
    {
      sources: z.array(queueSource).min(1),
      place: z.enum(["replace", "next", "last"]),
      ...target,
      ids: ids.min(1).optional(),
      /** With `replace`: the speakers that play along with those in `ids` stay with them. */
      keepsRooms: z.boolean().optional(),
      /** With `replace`: the track to begin with, counted among all that the sources hold. */
      firstIndex: z.int().min(0).optional(),
      /** With `replace`: where in that track to begin. A station begins where it is. */
      positionMs: z.number().min(0).optional(),
      /** With the other places: plays what was added, unless something is on. */
      starts: z.boolean().optional(),
      codec: z.enum(CODECS).optional(),
      ...order,
    },
    (args, context) => addToQueue(args, context),
  ),

  /** Puts music after the track that is on, also in a temporary player. Resolves to its first track's id. */
  addNext: operation({ ...target, source: queueSource }, async (args, context) => {
    const { tracks } = await gatherTracks([args.source], context, { signal: context.signal });
    return targetOf(args, context).enqueue(tracks, "next");
  }),

  moveTrack: operation({ ...target, track, to: z.int() }, (args, scope) =>
    targetOf(args, scope).move(args.track, args.to),
  ),

  removeTracks: operation({ ...target, tracks: z.array(track).max(MAX_QUEUE_LENGTH) }, (args, scope) =>
    removeFromQueue(targetOf(args, scope), args.tracks),
  ),

  undoRemoval: operation({ ...target, track }, (args, scope) => targetOf(args, scope).undo(args.track)),

  /** Saves the queue's files as a playlist of the library. Stations and live sound are left out. */
  saveQueue: operation({ ...target, name: text }, (args, scope) => {
    const files = ownTarget(args, scope).tracks.entries.flatMap(
      ({ track: { title, artist, album, durationMs, source } }) =>
        !source || source instanceof URL ? [] : [{ file: source, title, artist, album, durationMs }],
    );
    if (files.length === 0) throw new JoyneryError("invalid-value", "The queue has no files to save.");
    return scope.host.music.playlists.save(args.name, files);
  }),

  /** Plays the queue from a track, or else from where it was left. */
  resume: operation({ ...target, track: track.optional() }, async (args, scope) => {
    const player = targetOf(args, scope);
    if (!player.isActive) {
      noticeFailure(scope, player.start(args.track));
      return;
    }
    if (args.track !== undefined) await player.jumpTo(args.track);
    await player.resume();
  }),

  pause: operation(target, (args, scope) => targetOf(args, scope).pause()),
  /** It goes back to the start of the track, unless it `keepsPosition`. */
  stop: operation({ ...target, keepsPosition: z.boolean().optional() }, (args, scope) =>
    targetOf(args, scope).stop(args),
  ),
  seek: operation({ ...target, positionMs: z.number() }, (args, scope) =>
    targetOf(args, scope).seek(args.positionMs),
  ),
  /** Resolves to false if there is no next track. */
  next: operation(target, (args, scope) => targetOf(args, scope).next()),
  previous: operation(target, (args, scope) => targetOf(args, scope).previous()),

  setShuffle: operation({ ...target, isOn: z.boolean() }, (args, scope) =>
    targetOf(args, scope).setShuffle(args.isOn),
  ),

  setRepeat: operation({ ...target, repeat }, (args, scope) => targetOf(args, scope).setRepeat(args.repeat)),

  /** Stops the music after so many milliseconds, or at the end of the track, and keeps its place. */
  setSleep: operation(
    { ...target, after: z.union([z.number().positive().max(MAX_SLEEP_MS), z.enum(["end-of-track", "off"])]) },
    (args, scope) => targetOf(args, scope).setSleep(args.after),
  ),

  /** Has the music play in these rooms and no others, which also moves it. They leave whatever else they played. */
  chooseSpeakers: operation({ ...target, ids }, (args, scope) =>
    scope.controller.rooms.choose(targetOf(args, scope), args.ids),
  ),

  /** Adds a speaker to this music. */
  join: operation({ ...target, id }, (args, scope) =>
    scope.controller.rooms.join(targetOf(args, scope), args.id),
  ),

  /** Takes a speaker out of its music. It gets back the queue that it had before it joined. */
  leave: operation({ ...target, id }, (args, scope) =>
    scope.controller.rooms.leave(args.id, args.player === undefined ? undefined : targetOf(args, scope)),
  ),

  /** The id of the music that a speaker is part of. One that has none is given an empty queue. */
  queueOf: operation(
    { id },
    (args, { controller: { rooms } }) =>
      rooms.musicOn([args.id])?.id ?? rooms.withQueueFor([args.id], (own) => own.id),
  ),

  setCodec: operation({ ...target, id, codec: z.enum(CODECS) }, (args, scope) =>
    ownTarget(args, scope).setCodec(args.id, args.codec),
  ),

  /** Takes back a speaker that another source took. */
  rejoin: operation({ ...target, id }, (args, scope) => ownTarget(args, scope).rejoin(args.id)),

  /** The music that has the speaker lends it meanwhile. */
  playTestSound: operation({ id }, (args, scope) => {
    const { players } = scope.controller;
    const holder = players.find([args.id]);
    for (const { testSounds } of players.own) testSounds.stop();
    noticeFailure(scope, (holder instanceof Player ? holder : players.main).playTestSound(args.id));
  }),

  pauseTestSound: operation({ isPaused: z.boolean() }, (args, { controller }) => {
    for (const { testSounds } of controller.players.own) testSounds.setPaused(args.isPaused);
  }),

  stopTestSound: operation({}, (_, { controller }) => {
    for (const { testSounds } of controller.players.own) testSounds.stop();
  }),
};

interface Target {
  readonly player?: string;
}

function targetOf(args: Target, { controller }: HostScope): PlayerControls {
  return controller.players.get(args.player);
}

function watched(args: Target, { controller: { players } }: HostScope): PlayerControls {
  return players.all.find((each) => each.id === args.player) ?? players.shown;
}

function ownTarget(args: Target, scope: HostScope): Player {
  const player = targetOf(args, scope);
  if (player instanceof Player) return player;
  throw new JoyneryError("unsupported", "That speaker is playing its own playlist.");
}

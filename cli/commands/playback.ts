import type { Command } from "commander";
import type { Api } from "../../core/api/client.ts";
import type { PlayerSummary } from "../../core/api/types.ts";
import { fromFailure, JoyneryError } from "../../core/base/errors.ts";
import { playTime } from "../play-time.ts";
import { findSpeakers } from "../speakers.ts";
import { report, table } from "../terminal.ts";
import { withApi, type Context } from "../with-api.ts";

const DEVICE_HELP = "a speaker or a saved group; needed only when several things are playing";
const NO_APP =
  "Neither the app nor `joynery serve` is running on this data folder and network, so there is no player to ask. " +
  "A `joynery play` that works alone is stopped with Ctrl-C.";

interface Control {
  readonly description: string;
  /** It has reached its aim if nothing is playing. */
  readonly silences?: boolean;
  run(api: Api, target: { player: string }): Promise<void>;
}

const CONTROLS: Record<string, Control> = {
  pause: {
    description: "pause what the app or serve is playing",
    silences: true,
    run: (api, target) => api.player.pause(target),
  },
  resume: {
    description: "play on after a pause or a stop",
    run: (api, target) => api.player.resume(target),
  },
  stop: {
    description: "stop what the app or serve is playing",
    silences: true,
    run: (api, target) => api.player.stop(target),
  },
  next: {
    description: "go to the next track",
    async run(api, target) {
      const hasMoved = await api.player.next(target);
      if (!hasMoved) throw new JoyneryError("invalid-value", "This is the last track.");
    },
  },
  previous: {
    description: "go to the start of the track, or in its first 3 seconds to the track before",
    run: (api, target) => api.player.previous(target),
  },
};

export function addPlayback(program: Command): void {
  for (const [name, control] of Object.entries(CONTROLS)) {
    program
      .command(name)
      .description(control.description)
      .argument("[device]", DEVICE_HELP)
      .action((query: string | undefined, _, command: Command) =>
        withPlayers(command, query, (context, ids) => operate(context, control, query, ids)),
      );
  }
  program
    .command("status")
    .description("show what the app or serve is playing")
    .argument("[device]", "a speaker or a saved group")
    .action((query: string | undefined, _, command: Command) =>
      withPlayers(command, query, async (context, ids) => {
        reportPlayers(context, await context.api.player.list({ ids }), query);
      }),
    );
}

/** A controller of the command's own would have nothing playing, so none is started. */
function withPlayers(
  command: Command,
  query: string | undefined,
  work: (context: Context, speakerIds: string[] | undefined) => Promise<void>,
): Promise<void> {
  async function findAndWork(context: Context): Promise<void> {
    const speakers = query === undefined ? undefined : await findSpeakers(context, [query]);
    await work(
      context,
      speakers?.map(({ id }) => id),
    );
  }
  return withApi(command, findAndWork, { usesDemo: true, needsApp: NO_APP });
}

async function operate(
  context: Context,
  control: Control,
  query: string | undefined,
  ids: string[] | undefined,
): Promise<void> {
  const { api } = context;
  const before = await api.player.find({ ids });
  if (!before && control.silences) {
    reportPlayers(context, [], query);
    return;
  }
  if (!before) throw new JoyneryError("invalid-value", `${nothingPlaying(query)} Use \`joynery play\`.`);
  await control.run(api, { player: before.id });
  const after = await untilStarted(api, before.id);
  if (after?.failure && control === CONTROLS.resume) throw fromFailure(after.failure);
  // A temporary player has gone once it is stopped.
  reportPlayers(context, [after ?? { ...before, phase: "stopped", positionMs: 0 }], query);
}

/** Whether the speakers answer shows only after `resume` has returned. */
async function untilStarted(api: Api, id: string): Promise<PlayerSummary | undefined> {
  const watching = new AbortController();
  let player: PlayerSummary | undefined;
  function follow(players: readonly PlayerSummary[]): void {
    player = players.find((each) => each.id === id);
    if (player?.phase !== "starting") watching.abort();
  }
  await api.player.watchList({}, follow, { signal: watching.signal });
  return player;
}

function nothingPlaying(query: string | undefined): string {
  return query === undefined ? "Nothing is playing." : `Joynery is playing nothing on ${query}.`;
}

function reportPlayers(
  { settings }: Context,
  players: readonly PlayerSummary[],
  query: string | undefined,
): void {
  const statuses = players.map(({ speakers, phase, track, positionMs }) => ({
    speakers: speakers.map(({ name }) => name),
    phase,
    track: track && { title: track.title, durationMs: track.durationMs && Math.round(track.durationMs) },
    positionMs: Math.round(positionMs),
  }));
  const rows = statuses.map(({ speakers, phase, track, positionMs }) => [
    speakers.join(", ") || "No speaker",
    phase,
    track?.title ?? "",
    playTime(positionMs, track?.durationMs),
  ]);
  report(settings, statuses, rows.length > 0 ? table(rows) : [nothingPlaying(query)]);
}

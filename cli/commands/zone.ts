import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import type { Api } from "../../core/api/client.ts";
import type { SpeakerCommand, SpeakerView } from "../../core/api/types.ts";
import { JoyneryError, messageOf, toFailure } from "../../core/base/errors.ts";
import { markFailed } from "../failure.ts";
import { findSpeakers, type Speaker } from "../speakers.ts";
import { note, report, showProgress, table } from "../terminal.ts";
import { findDevice, withApi, withDevice, type Context, type DeviceContext } from "../with-api.ts";

/** How long a command that works alone listens for speakers, unless `--timeout` is given. */
const SEARCH_MS = 3_000;

interface Zone {
  readonly lead: Speaker;
  readonly followers: readonly Speaker[];
}

export function addZone(program: Command): void {
  const zone = program
    .command("zone")
    .description("have AllPlay speakers follow one that leads; the speakers keep the zone themselves");
  zone
    .command("list")
    .description("list each AllPlay speaker that leads or is by itself, with its followers")
    .action((_, command: Command) => withApi(command, list));
  zone
    .command("show")
    .description("show the zone that a speaker is in")
    .argument("<device>")
    .action((query: string, _, command: Command) => withAllPlay(command, query, show));
  zone
    .command("add")
    .description("have speakers follow the lead")
    .argument("<lead>")
    .argument("<device...>", "a speaker or a saved group")
    .action((lead: string, queries: string[], _, command: Command) =>
      withAllPlay(command, lead, async (context) => {
        const speakers = await findSpeakers(context, queries);
        // A saved group may well include the lead.
        const add = speakers.map(({ id }) => id).filter((id) => id !== context.id);
        if (add.length === 0) {
          throw new JoyneryError("invalid-value", `${context.name} cannot follow itself.`);
        }
        await change(context, { kind: "zone", add });
      }),
    );
  zone
    .command("remove")
    .description("take speakers out of the lead's zone")
    .argument("<lead>")
    .argument("<device...>")
    .action((lead: string, queries: string[], _, command: Command) =>
      withAllPlay(command, lead, async (context) => {
        const { followers } = await readZone(context.api, context);
        const remove = await Promise.all(queries.map((query) => findFollower(context, followers, query)));
        await change(context, { kind: "zone", remove });
      }),
    );
  zone
    .command("dissolve")
    .description("take all followers out of the lead's zone")
    .argument("<lead>")
    .action((lead: string, _, command: Command) =>
      withAllPlay(command, lead, (context) => change(context, { kind: "dissolve" })),
    );
}

function withAllPlay(
  command: Command,
  query: string,
  work: (context: DeviceContext) => Promise<void>,
): Promise<void> {
  return withDevice(command, query, async (context) => {
    const { api, id, name } = context;
    const { capabilities } = await api.devices.get({ id });
    if (!capabilities.includes("allplay")) {
      throw new JoyneryError("unsupported", `${name} is not an AllPlay speaker, and only those have zones.`);
    }
    await work(context);
  });
}

async function list({ api, settings }: Context): Promise<void> {
  const { isApp } = await api.host.describe();
  showProgress("Looking for AllPlay speakers…");
  if (!isApp) await sleep(settings.timeoutMs ?? SEARCH_MS);
  const devices = await api.devices.list();
  const speakers = devices.filter(({ online, capabilities }) => online && capabilities.includes("allplay"));
  const zones = new Map<string, Zone>();
  for (const result of await Promise.allSettled(speakers.map((speaker) => readZone(api, speaker)))) {
    if (result.status === "fulfilled") {
      zones.set(result.value.lead.id, result.value);
    } else {
      note(messageOf(result.reason));
      markFailed(toFailure(result.reason));
    }
  }
  const sorted = [...zones.values()].sort((a, b) => a.lead.name.localeCompare(b.lead.name));
  report(settings, sorted.map(jsonOf), table(sorted.map(rowOf)));
  if (speakers.length === 0) note("No AllPlay speaker was found.");
}

async function show(context: DeviceContext): Promise<void> {
  const zone = await readZone(context.api, context);
  report(context.settings, jsonOf(zone), table([rowOf(zone)]));
}

async function change(context: DeviceContext, command: SpeakerCommand): Promise<void> {
  showProgress(`Changing the zone of ${context.name}…`);
  await context.api.allplay.run({ id: context.id, command });
  await show(context);
}

/** A follower that is offline cannot be found, and is known only by the name under which its lead lists it. */
async function findFollower(
  context: DeviceContext,
  followers: readonly Speaker[],
  query: string,
): Promise<string> {
  const listed = followers.filter(
    ({ id, name }) => id === query || name.toLowerCase() === query.toLowerCase(),
  );
  const [only] = listed;
  if (only && listed.length === 1) return only.id;
  const { id } = await findDevice(context, query);
  if (id !== context.id) return id;
  throw new JoyneryError(
    "invalid-value",
    `${context.name} cannot leave its own zone. Use \`zone dissolve\`.`,
  );
}

/** Only the lead knows all of its followers. */
async function readZone(api: Api, speaker: Speaker): Promise<Zone> {
  const { lead, others } = await readView(api, speaker.id);
  if (!lead) return { lead: speaker, followers: others.filter(({ follows }) => follows) };
  if (!lead.online) return { lead, followers: [speaker] };
  const ofLead = await readView(api, lead.id);
  return { lead, followers: ofLead.others.filter(({ follows }) => follows) };
}

function readView(api: Api, id: string): Promise<SpeakerView["zone"]> {
  const watching = new AbortController();
  return new Promise((resolve, reject) => {
    function take(view: SpeakerView): void {
      resolve(view.zone);
      watching.abort();
    }
    api.allplay.watch({ id }, take, { signal: watching.signal }).catch(reject);
  });
}

function jsonOf({ lead, followers }: Zone): { lead: string; followers: string[] } {
  return { lead: lead.name, followers: followers.map(({ name }) => name) };
}

function rowOf(zone: Zone): string[] {
  const { lead, followers } = jsonOf(zone);
  return [lead, followers.length > 0 ? `leads ${followers.join(", ")}` : "is by itself"];
}

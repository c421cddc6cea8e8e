import { note, showProgress } from "./terminal.ts";
import { DEFAULT_FIND_MS, findDevice, type Context } from "./with-api.ts";

export interface Speaker {
  readonly id: string;
  readonly name: string;
}

/** Each query names a saved group, or else a device. */
export async function findSpeakers(context: Context, queries: readonly string[]): Promise<Speaker[]> {
  const found = await Promise.all(queries.map((query) => findSpeakerOrGroup(context, query)));
  const byId = new Map(found.flatMap(({ speakers }) => speakers).map((speaker) => [speaker.id, speaker]));
  return [...byId.values()];
}

export async function findSpeakerOrGroup(
  context: Context,
  query: string,
): Promise<{ speakers: readonly Speaker[]; isGroup: boolean }> {
  const { api, settings } = context;
  if (!(await api.groups.get({ name: query }))) {
    const { id, name } = await findDevice(context, query);
    return { speakers: [{ id, name }], isGroup: false };
  }
  showProgress(`Looking for the speakers of ${query}…`);
  const timeoutMs = settings.timeoutMs ?? DEFAULT_FIND_MS;
  const { found, missing } = await api.groups.findSpeakers({ name: query, timeoutMs });
  for (const name of missing) note(`${name} was not found, and is left out.`);
  return { speakers: found, isGroup: true };
}

import type { DeviceSummary } from "../core/api/types.ts";
import { JoyneryError } from "../core/base/errors.ts";
import { findDevice, type Context } from "./with-api.ts";

/** The one device of the list that is meant, if any. It need not be online, and nothing is searched for. */
export async function listedDevice({ api }: Context, query: string): Promise<DeviceSummary | undefined> {
  const meant = await api.devices.named({ query });
  if (meant.length <= 1) return meant[0];
  const ids = meant.map(({ id }) => id);
  throw new JoyneryError(
    "ambiguous-device",
    `"${query}" could be ${ids.join(" or ")}. Use one of these ids.`,
  );
}

/** A device that is remembered need not be online. */
export async function listedOrFound(context: Context, query: string): Promise<{ id: string; name: string }> {
  return (await listedDevice(context, query)) ?? findDevice(context, query);
}

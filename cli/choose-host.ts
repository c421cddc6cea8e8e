// Whether a command uses the app or `serve` that runs on its data folder, or works alone.
import {
  openClient,
  runsOn,
  type ClientOptions,
  type ControllerClient,
} from "../core/api/open-controller.ts";
import type { HostDescription } from "../core/api/types.ts";

export interface HostChoice {
  /** The command's DEVICE arguments. An open demo is used if one of them is its device. */
  readonly devices?: readonly string[];
  /** Uses an open demo in any case. It is for a command about the player, or about all devices' state. */
  readonly usesDemo?: boolean;
  /** For a command that needs no network, and so can use an app on whichever interfaces. */
  readonly ignoresInterfaces?: boolean;
}

/**
 * The demo stores nothing and sees no real device. So that scripts keep working while it is open, a command uses it
 * only if it is plainly meant: by `--interface lo`, by naming one of its devices, or by `usesDemo`.
 */
export async function openChosenHost(options: ClientOptions, choice: HostChoice): Promise<ControllerClient> {
  const { interfaces = [] } = options;
  const { devices = [], usesDemo, ignoresInterfaces } = choice;
  let mayTryDemo = devices.length > 0;
  let isDemoOnTrial = false;

  function suits(host: HostDescription): boolean {
    const hasInterfaces = runsOn(host, interfaces);
    if (!host.isDemo) return hasInterfaces || ignoresInterfaces === true;
    if (!hasInterfaces) return false;
    if (usesDemo || interfaces.length > 0) return true;
    isDemoOnTrial = mayTryDemo;
    return mayTryDemo;
  }

  const client = await openClient({ ...options, suits });
  // A watch that resumes later must not wander into a demo.
  mayTryDemo = false;
  if (!isDemoOnTrial || (await hasAnyDevice(client, devices))) return client;
  await client.close();
  return openClient({ ...options, alone: true });
}

async function hasAnyDevice(client: ControllerClient, queries: readonly string[]): Promise<boolean> {
  try {
    const groups = await client.groups.list();
    if (groups.some(({ name }) => queries.includes(name))) return true;
    const matches = await Promise.all(queries.map((query) => client.devices.named({ query })));
    return matches.some((meant) => meant.length > 0);
  } catch {
    // The demo has just closed.
    return false;
  }
}

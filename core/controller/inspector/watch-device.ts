import { hasCode, JoyneryError } from "../../base/errors.ts";
import type { Announcement } from "../../services/about/announcements.ts";
import { CONTROL_PANEL_PORT } from "../../services/control-panel/interfaces.ts";
import { requireAccess, type Located, type MemberAddress } from "./members.ts";
import type { RemoteObjects } from "./remote-objects.ts";
import { isPanelSignal, sentToOthers, type Unheard } from "./signal-routes.ts";
import { Watch, type SessionObserver } from "./watch.ts";

const MAX_WATCHED = 2_000;
const NO_PANEL_SESSION = "The device sends it only into a control panel's session, and has refused one.";

export interface Observer extends Omit<SessionObserver, "started"> {
  /** Nothing that the device sends from now on is missed, but for these signals. */
  started(unheard: readonly Unheard[]): void;
}

interface WatchedDevice {
  readonly announcement: Announcement;
  /** Works on its objects through a session on this port, or else on the announced one. */
  use(work: (remote: RemoteObjects) => Promise<void>, port?: number): Promise<void>;
}

/** Follows each member in the session that its news is sent into. It rejects if one of those ends first. */
export async function watchDevice(
  { announcement, use }: WatchedDevice,
  addresses: readonly MemberAddress[],
  observer: Observer,
  stop: AbortSignal,
): Promise<void> {
  if (addresses.length > MAX_WATCHED) {
    throw new JoyneryError("too-large", `Up to ${MAX_WATCHED} members can be watched. Choose one object.`);
  }
  const { observed, invalidated } = observer;
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const follow = (some: readonly MemberAddress[], started: SessionObserver["started"], port?: number) =>
    use(async (remote) => {
      const members = await locateAll(remote, some);
      await new Watch(remote, members, { observed, invalidated, started }, ending.signal).run();
    }, port);

  const unheard = sentToOthers(addresses, announcement);
  const panelSignals = addresses.filter(isPanelSignal);
  const others = addresses.filter((address) => !isPanelSignal(address));
  const running: Promise<void>[] = [];
  stop.addEventListener("abort", end);
  if (stop.aborted) end();
  try {
    if (panelSignals.length > 0) {
      await new Promise<void>((resolve, reject) => {
        const following = follow(panelSignals, resolve, CONTROL_PANEL_PORT).catch((error: unknown) => {
          if (!hasCode(error, "refused")) throw error;
          unheard.push(...panelSignals.map((address) => ({ address, reason: NO_PANEL_SESSION })));
        });
        running.push(following);
        following.then(resolve, reject);
      });
    }
    running.push(follow(others, () => observer.started(unheard)));
    await Promise.all(running);
  } finally {
    stop.removeEventListener("abort", end);
    end();
  }
}

async function locateAll(remote: RemoteObjects, addresses: readonly MemberAddress[]): Promise<Located[]> {
  const members: Located[] = [];
  for (const address of addresses) members.push(await remote.locate(address));
  for (const { member } of members) requireAccess(member, "read");
  return members;
}

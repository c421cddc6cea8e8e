import type { LaunchState } from "../../core/api/client.ts";
import { IS_OWNER } from "../api/admission.ts";
import { api, LANGUAGES, onReconnected } from "../api/client.ts";
import { subscribeForSession } from "../api/subscribe.ts";
import { useBridges } from "../bridges/store.ts";
import { updateDevices, useDevices } from "./devices.ts";
import { useLaunch } from "./launch.ts";
import { followNotices, noticeFailure, showNotice } from "./notices.ts";
import { followNotifications } from "./notifications.ts";
import { followPlayers, usePlayer } from "./player.ts";
import { resetSession } from "./session-store.ts";

/** Keeps the stores in step with the controller. */
export function subscribeStores(): void {
  void noticeFailure(api.launch.watch({}, followLaunch));
  // A phone reconnects each time that it wakes, which is no news.
  if (IS_OWNER) {
    onReconnected(() => showNotice("info", "This page lost touch with Joynery, and is up to date again."));
  }
}

function followLaunch(state: LaunchState): void {
  const { state: before, sessionCount } = useLaunch.getState();
  // A subscription that resumes repeats the state, and unsaved edits must outlast that.
  if (JSON.stringify(state) === JSON.stringify(before)) return;
  // What the desktop has asked of the page before its first session is kept for that one.
  if (sessionCount > 0) resetSession();
  const isRunning = state.phase === "running";
  useLaunch.setState({ state, sessionCount: isRunning ? sessionCount + 1 : sessionCount });
  if (isRunning) subscribeToSession();
}

function subscribeToSession(): void {
  subscribeForSession(api.network.watch, {}, (network) => useDevices.setState({ network }));
  subscribeForSession(api.devices.watch, {}, updateDevices);
  followPlayers();
  subscribeForSession(api.groups.watch, {}, (groups) => usePlayer.setState({ groups }));
  subscribeForSession(api.ownSpeaker.watch, {}, (ownSpeaker) => usePlayer.setState({ ownSpeaker }));
  subscribeForSession(api.host.watchNotices, {}, followNotices);
  subscribeForSession(api.notifications.watch, { languages: LANGUAGES }, followNotifications);
  if (IS_OWNER) subscribeForSession(api.bridges.watch, {}, (state) => useBridges.setState(state));
}

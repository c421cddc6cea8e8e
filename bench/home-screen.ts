// A paired browser on the home screen, without the browser.
import type { Browser } from "../test/support/browser.ts";

const ignore = () => {};

/** It has the subscriptions of a page that shows the home screen. `failures` gets the message of each that fails. */
export async function openHomeScreen(browser: Browser, onCards = (_change) => {}) {
  const api = await browser.connect();
  const failures: string[] = [];
  const subscriptions = [
    api.launch.watch({}, ignore),
    api.network.watch({}, ignore),
    api.devices.watch({}, ignore),
    api.player.watchList({}, ignore),
    api.player.watch({}, ignore),
    api.player.watchQueue({}, ignore),
    api.groups.watch({}, ignore),
    api.ownSpeaker.watch({}, ignore),
    api.host.watchNotices({}, ignore),
    api.notifications.watch({ languages: ["en"] }, ignore),
    api.home.watch({}, ignore),
    api.home.watchCards({}, onCards),
    api.scenes.watch({}, ignore),
  ];
  for (const subscription of subscriptions) subscription.catch(({ message }) => failures.push(message));
  return { api, failures };
}

import type { Launcher, LaunchState } from "../../app/launcher.ts";
import { mode } from "../../app/mode.ts";
import { declarationsOn, type RequestContext } from "../declare.ts";
import { watchValue } from "../live.ts";

/** @internal */
export interface LauncherScope {
  readonly launcher: Launcher;
}

const { operation, subscription } = declarationsOn<LauncherScope>();

/** The choice between the network and the demo house. A change ends the subscriptions of every other subject. */
export const launch = {
  watch: subscription({}, (_, context: LauncherScope & RequestContext<LaunchState>) => {
    const { launcher } = context;
    return watchValue(context, () => launcher.state, launcher.changed);
  }),

  /** It also holds for the next start. */
  choose: operation({ mode }, (args, { launcher }) => launcher.choose(args.mode)),
};

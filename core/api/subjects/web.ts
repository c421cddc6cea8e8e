import * as z from "zod";
import { JoyneryError } from "../../base/errors.ts";
import { MAX_BROWSER_NAME_LENGTH } from "../../web/paired-browsers.ts";
import { remoteSettings } from "../../web/settings.ts";
import type { ServeEvent, WebState } from "../../web/views.ts";
import type { WebServer } from "../../web/web-server.ts";
import { declarationsOn, type RequestContext } from "../declare.ts";
import { watchValue } from "../live.ts";
import { text } from "../schemas.ts";
import type { LauncherScope } from "./launch.ts";

const { operation, subscription } = declarationsOn<LauncherScope>();

const name = z.string().trim().min(1).max(MAX_BROWSER_NAME_LENGTH);

/** The app in browsers. Where a request takes a `browser`, its id or its name will do. */
export const web = {
  /** Listens on this computer for a browser that has the token, for as long as the subscription lasts. */
  serve: subscription(
    {
      token: z.string().regex(/^[\w-]{32,64}$/),
      port: z.int().min(0).max(65_535).optional(),
      remote: remoteSettings.optional(),
    },
    (args, context: LauncherScope & RequestContext<ServeEvent>) =>
      serverOf(context).serve(args, context.emit, context.signal),
  ),

  watch: subscription({}, (_, context: LauncherScope & RequestContext<WebState>) => {
    const server = serverOf(context);
    return watchValue(context, () => server.state, server.changed);
  }),

  /** Lets paired browsers in or shuts them out, and stores that. `settings` replaces all of them. */
  configure: operation({ isOn: z.boolean().optional(), settings: remoteSettings.optional() }, (args, scope) =>
    serverOf(scope).configure(args),
  ),

  /** A link that admits one browser within ten minutes. Without `name`, that is named after its make. */
  invite: operation({ name: name.optional() }, (args, scope) => serverOf(scope).invite(args.name)),

  rename: operation({ browser: text, name }, (args, scope) =>
    serverOf(scope).rename(args.browser, args.name),
  ),

  /** Its open pages are cut off at once. Resolves to its name. */
  revoke: operation({ browser: text }, (args, scope) => serverOf(scope).revoke(args.browser)),
};

function serverOf({ launcher }: LauncherScope): WebServer {
  if (launcher.web) return launcher.web;
  throw new JoyneryError("unsupported", "This Joynery has no web server.");
}

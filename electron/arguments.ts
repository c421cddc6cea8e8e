import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { resolvePlacement, type Placement } from "../core/api/placement.ts";

/** The flag that a login item starts Joynery with. */
export const AT_LOGIN = "at-login";

interface Arguments {
  placement: Placement;
  demo: boolean;
  isAtLogin: boolean;
  /** Absolute, as a running copy in another folder may be the one to open them. */
  files: string[];
}

export function readArguments(): Arguments {
  // Not strict: Chromium's own switches arrive here too.
  const { values: flags, positionals } = parseArgs({
    args: process.argv.slice(1),
    strict: false,
    options: {
      demo: { type: "boolean" },
      [AT_LOGIN]: { type: "boolean" },
      interface: { type: "string", multiple: true },
      "data-dir": { type: "string" },
    },
  });
  return {
    placement: resolvePlacement({
      interface: flags.interface?.map(String),
      dataDir: flags["data-dir"]?.toString(),
    }),
    demo: flags.demo === true,
    isAtLogin: flags[AT_LOGIN] === true,
    // Unless the app is packaged, the first is its own folder.
    files: positionals.slice(process.defaultApp ? 1 : 0).map(toPath),
  };
}

/** Linux desktops may pass a file as a URL. */
function toPath(argument: string): string {
  try {
    return fileURLToPath(argument);
  } catch {
    return resolve(argument);
  }
}

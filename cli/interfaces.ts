// Checks of `--interface`, for a command that opens sockets of its own.
import { JoyneryError } from "../core/base/errors.ts";
import { isNamed } from "../core/net/adapter-watcher.ts";
import { allAdapters } from "../core/net/network.ts";
import { systemNetwork } from "../core/net/system-network.ts";
import type { Settings } from "./options.ts";
import { note } from "./terminal.ts";

/** What is wrong if none of the chosen interfaces is up. */
function interfaceProblem({ interfaces }: Settings): string | undefined {
  const adapters = allAdapters(systemNetwork);
  const isAnyUp = adapters.some((adapter) => interfaces.some((name) => isNamed(adapter, name)));
  if (interfaces.length === 0 || isAnyUp) return undefined;
  const others = [...new Set(adapters.map(({ name }) => name))].join(", ") || "none";
  return `The interface ${interfaces.join(" or ")} is missing, or has no address. Those that have one: ${others}.`;
}

/** For commands that keep running, and so can wait for an interface to come up. */
export function warnAboutInterfaces(settings: Settings): void {
  const problem = interfaceProblem(settings);
  if (problem) note(`${problem} Waiting for it.`);
}

export function requireInterfaces(settings: Settings): void {
  const problem = interfaceProblem(settings);
  if (problem) throw new JoyneryError("unreachable", problem);
}

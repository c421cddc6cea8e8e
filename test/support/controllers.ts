import { execFileSync } from "node:child_process";

/** The processes in this network namespace that run an AllJoyn router, which alone has the name service's port. */
export function routerPids(): number[] {
  const sockets = execFileSync("ss", ["--udp", "--all", "--processes", "sport = :9956"]).toString();
  return [...new Set([...sockets.matchAll(/pid=(\d+)/g)].map(([, pid]) => Number(pid)))];
}

import type { AppHost } from "../app/app-host.ts";
import type { Launcher } from "../app/launcher.ts";
import type { Connect } from "./protocol.ts";
import { ClientSession } from "./server.ts";

/** Messages cross as text and never within the sender's call, so a client behaves as it does over a socket. */
export function inProcess(target: Launcher | AppHost): Connect {
  return async ({ received, lost }) => {
    const session = new ClientSession(target, (text) => queueMicrotask(() => received(text)));
    const deliver = (text: string): void => {
      try {
        session.receive(text);
      } catch {
        session.close();
        lost();
      }
    };
    return {
      send: (text) => queueMicrotask(() => deliver(text)),
      close: () => session.close(),
    };
  };
}

import { randomBytes } from "node:crypto";
import type { AppApi } from "../../../core/api/client.ts";
import type { ConnectionStatus } from "../../../core/api/connection.ts";
import { untilAborted } from "../../../core/base/abort.ts";
import type { Emitter } from "../../../core/base/emitter.ts";
import { hasCode, JoyneryError } from "../../../core/base/errors.ts";
import type { RemoteSettings } from "../../../core/web/settings.ts";
import type { ServeEvent } from "../../../core/web/views.ts";

interface ServingOptions {
  readonly port: number | undefined;
  readonly remote: RemoteSettings | undefined;
  readonly statusChanged: Emitter<ConnectionStatus>;
  readonly signal: AbortSignal;
  onAddress(url: string): void;
  onLog(message: string): void;
}

/** Keeps one address working until the signal aborts, whichever process runs the controller meanwhile. */
export async function keepServing(api: AppApi, options: ServingOptions): Promise<void> {
  const { remote, statusChanged, signal } = options;
  const token = randomBytes(24).toString("base64url");
  let { port } = options;
  let url: string | undefined;

  function follow(event: ServeEvent): void {
    if (event.kind === "log") {
      options.onLog(event.message);
      return;
    }
    if (event.url !== url) options.onAddress(event.url);
    ({ url, port } = event);
  }

  // A subscription that resumed by itself would ask for a free port again, and open tabs would not find it.
  let attempt = new AbortController();
  signal.addEventListener("abort", () => attempt.abort());
  statusChanged.on((status) => {
    if (status === "lost") attempt.abort();
  });

  while (!signal.aborted) {
    attempt = new AbortController();
    try {
      await api.web.serve({ token, port, remote }, follow, { signal: attempt.signal });
    } catch (error) {
      // The other process is closing.
      if (!hasCode(error, "cancelled")) throw withAdvice(error);
    }
    await untilAborted(attempt.signal);
  }
}

function withAdvice(error: unknown): unknown {
  const isPort = hasCode(error, "refused") && error.message.startsWith("Cannot listen");
  return isPort ? new JoyneryError("refused", `${error.message} Choose another with --port.`) : error;
}

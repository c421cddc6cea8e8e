import { hasCode, JoyneryError, messageOf } from "../base/errors.ts";
import type { SerialAddress } from "../net/bus-address.ts";
import { cancelled, sleep } from "../net/clock.ts";
import type { Connection } from "../net/network.ts";
import { Line } from "./slap/line.ts";
import { openSerialPort } from "./slap/serial-port.ts";
import type { Transport, TransportContext } from "./transport.ts";

const REOPEN_MS = 1_000;
/** How long a listener tries to open a link. After that it is silent until the device speaks. */
const LINK_ATTEMPT_MS = 5_000;

export function slapTransport(
  { clock, warn }: TransportContext,
  openPort = openSerialPort,
): Transport<SerialAddress> {
  const lines = new Set<Line>();

  async function open(at: SerialAddress): Promise<Line> {
    const line = await Line.open(at, clock, openPort);
    lines.add(line);
    void line.closed.then(() => lines.delete(line));
    return line;
  }

  /** Takes one link after another, until the port is lost or the listener stops. */
  async function serve(
    line: Line,
    accept: (connection: Connection) => void,
    stop: AbortSignal,
  ): Promise<void> {
    const startLink = (): void => {
      const link = line.startLink();
      const deadline = clock.after(LINK_ATTEMPT_MS, () => link.destroy());
      link.closed.on(() => deadline.cancel());
      link.opened.on(() => {
        deadline.cancel();
        accept(link);
      });
    };
    const close = (): void => line.close();
    if (stop.aborted) {
      close();
      return;
    }
    stop.addEventListener("abort", close);
    line.peerActive.on(startLink);
    // A device that still has a link from before must learn that it is over.
    startLink();
    await line.closed;
    stop.removeEventListener("abort", close);
  }

  return {
    async listen(at, accept) {
      const listening = new AbortController();
      const stop = listening.signal;
      let line = await open(at).catch((error: unknown) => {
        if (hasCode(error, "unsupported")) throw error;
        warn(`Waiting for the serial port ${at.dev}: ${messageOf(error)}.`);
      });
      void (async () => {
        do {
          if (line) await serve(line, accept, stop);
          if (line && !stop.aborted) warn(`Waiting for the serial port ${at.dev}: it has gone.`);
          await sleep(clock, REOPEN_MS, stop);
          line = stop.aborted ? undefined : await open(at).catch(() => undefined);
        } while (line || !stop.aborted);
      })();
      return { port: 0, close: () => listening.abort() };
    },

    async connect(to, signal) {
      const line = await open(to);
      const link = line.startLink();
      const giveUp = (): void => line.close();
      link.closed.on(giveUp);
      const isOpen = new Promise<boolean>((resolve) => {
        link.opened.on(() => resolve(true));
        link.closed.on(() => resolve(false));
      });
      signal.addEventListener("abort", giveUp);
      if (signal.aborted) giveUp();
      if (await isOpen.finally(() => signal.removeEventListener("abort", giveUp))) return link;
      await line.closed;
      throw signal.aborted ? cancelled() : new JoyneryError("unreachable", "The serial port has gone.");
    },

    close: async () => {
      await Promise.all([...lines].map((line) => line.closed));
    },
  };
}

import { connect } from "node:net";
import type { HostDescription } from "../../app/app-host.ts";
import type { Transport, TransportEvents } from "../protocol.ts";
import { readAddress, type Greeting } from "./address.ts";
import { readLines } from "./lines.ts";

/** An app that takes longer than this to greet is taken to hang. */
const GREETING_MS = 5_000;
/** The export of a full traffic recording fits. */
const MAX_ANSWER_LENGTH = 2 ** 26;

/** Connects to the app or `serve` on the data folder. Undefined if none is running, or if it does not suit. */
export function attach(
  dataDir: string,
  suits: (host: HostDescription | undefined) => boolean,
  events: TransportEvents,
  /** Ends the wait for its greeting. */
  signal?: AbortSignal,
): Promise<Transport | undefined> {
  const address = readAddress(dataDir);
  if (!address) return Promise.resolve(undefined);

  return new Promise((resolve) => {
    const socket = connect(address.path);
    const giveUp = (): void => void socket.destroy();
    const deadline = setTimeout(giveUp, GREETING_MS);
    signal?.addEventListener("abort", giveUp);
    const stopWaiting = (): void => {
      clearTimeout(deadline);
      signal?.removeEventListener("abort", giveUp);
    };
    let isAttached = false;
    const transport: Transport = {
      send: (text) => socket.write(`${text}\n`),
      close() {
        socket.removeAllListeners("close");
        socket.destroySoon();
      },
    };
    const onGreeting = (line: string): void => {
      stopWaiting();
      const greeting = parseGreeting(line);
      isAttached = greeting?.serverSecret === address.serverSecret && suits(greeting.host);
      if (isAttached) resolve(transport);
      else socket.destroy();
    };

    // Every error is followed by "close".
    socket.on("error", () => {});
    socket.on("close", () => {
      stopWaiting();
      if (isAttached) events.lost();
      else resolve(undefined);
    });
    readLines(
      socket,
      () => MAX_ANSWER_LENGTH,
      (line) => (isAttached ? events.received(line) : onGreeting(line)),
    );
    transport.send(address.clientSecret);
  });
}

function parseGreeting(line: string): Greeting | undefined {
  try {
    return JSON.parse(line) as Greeting;
  } catch {
    return undefined;
  }
}

// Over Wi-Fi a connection can die without either end being told, or deliver what was sent a minute later.
import { JoyneryError } from "../base/errors.ts";
import { every, systemClock, type Clock } from "../net/clock.ts";
import type { ClientMessage, Connect, Pong, Transport } from "./protocol.ts";

const PING_MS = 2_000;
/** Counted in pings and not in time, so that a page which wakes up first asks again. */
const MAX_UNANSWERED_PINGS = 2;
/** An operation that takes longer than this to arrive is refused. */
const MAX_DELAY_MS = 4_000;
/** Of the server's clock. A slow answer makes it seem behind, so the quickest of the last few counts. */
const READINGS_KEPT = 5;

const PING = JSON.stringify({ type: "ping" } satisfies ClientMessage);

/** Takes a silent connection for lost, and gives each operation a time after which it must not be carried out. */
export function withHeartbeat(connect: Connect, clock: Clock = systemClock): Connect {
  return (events) =>
    new Promise((resolve, reject) => {
      let transport: Transport | undefined;
      let offsets: number[] = [];
      let unansweredPings = 0;
      let isOver = false;

      const timer = every(clock, PING_MS, () => {
        if (unansweredPings >= MAX_UNANSWERED_PINGS) lose();
        else transport?.send(PING);
        unansweredPings++;
      });

      function close(): void | Promise<void> {
        isOver = true;
        timer.cancel();
        return transport?.close();
      }

      function lose(error: unknown = new JoyneryError("disconnected", "Joynery does not answer.")): void {
        if (isOver) return;
        void close();
        if (offsets.length > 0) events.lost();
        reject(error);
      }

      function send(text: string): void {
        const message = JSON.parse(text) as ClientMessage;
        const expiresAt = clock.wallTime() + Math.max(...offsets) + MAX_DELAY_MS;
        transport?.send(message.type === "call" ? JSON.stringify({ ...message, expiresAt }) : text);
      }

      function received(text: string): void {
        if (isOver) return;
        unansweredPings = 0;
        if (!text.startsWith('{"time":')) {
          events.received(text);
          return;
        }
        const { time } = JSON.parse(text) as Pong;
        offsets = [...offsets, time - clock.wallTime()].slice(-READINGS_KEPT);
        resolve({ send, close });
      }

      function opened(given: Transport): void {
        transport = given;
        if (isOver) void given.close();
        else given.send(PING);
      }

      connect({ received, lost: () => lose() }).then(opened, lose);
    });
}

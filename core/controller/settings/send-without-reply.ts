import type { DeviceConnection } from "../connections.ts";
import { withConsequence } from "./lost-device.ts";

const DELIVERY_TIMEOUT_MS = 2_000;

export interface Delivery {
  /** The device answered after the request, so it has read it. One that restarts at once does not. */
  readonly isConfirmed: boolean;
}

interface Versioned {
  get(name: "Version"): Promise<number>;
}

export interface RequestWithoutReply<P> {
  /** Connects and authenticates, and then runs the work. */
  readonly use: (work: (proxy: P, connection: DeviceConnection) => Promise<Delivery>) => Promise<Delivery>;
  readonly send: (proxy: P, connection: DeviceConnection) => Promise<unknown>;
  /** What to tell the person if the device is lost before the request goes out. */
  readonly whenUnsent: string;
}

/**
 * For a secure call that has no reply to show that it arrived. A call before it proves that our key
 * still holds, and a ping after it keeps the session up until the device has read it.
 */
export async function sendWithoutReply<P extends Versioned>(
  request: RequestWithoutReply<P>,
): Promise<Delivery> {
  let consequence = request.whenUnsent;
  try {
    return await request.use(async (proxy, connection) => {
      await proxy.get("Version");
      consequence = "The request may or may not have arrived.";
      await request.send(proxy, connection);
      return confirmDelivery(connection);
    });
  } catch (error) {
    throw withConsequence(error, consequence);
  }
}

export async function confirmDelivery({ bus, session }: DeviceConnection): Promise<Delivery> {
  const answer = await bus.ping(session.peer, DELIVERY_TIMEOUT_MS).catch(() => undefined);
  return { isConfirmed: answer === "alive" };
}

import { AsyncLocalStorage } from "node:async_hooks";
import type { Device } from "../device.ts";

/** A passcode that one client wants its own secure work with a device to prove. */
export interface PasscodeOffer {
  readonly device: Device;
  readonly passcode: string;
  readonly user?: string;
  /** Any object that stands for the client. Without one, the offer is for all work that has no other. */
  readonly client?: object;
  /** Its one handshake, which all of that work waits for. */
  proof?: Promise<void>;
}

/** The offers that stand, and whose work is running. The API limits how many a client can have. */
export class PasscodeOffers {
  #offers: readonly PasscodeOffer[] = [];
  /** Work reaches a handshake through many layers that know nothing of clients, so its client travels beside it. */
  readonly #client = new AsyncLocalStorage<object | undefined>();

  add(offer: PasscodeOffer): void {
    this.#offers = [...this.#offers, offer];
  }

  /** False if it had been withdrawn already. */
  withdraw(offer: PasscodeOffer): boolean {
    if (!this.#offers.includes(offer)) return false;
    this.#offers = this.#offers.filter((each) => each !== offer);
    // Tracking slows every promise in the process.
    if (this.#offers.length === 0) this.#client.disable();
    return true;
  }

  onBehalfOf<T>(client: object | undefined, work: () => T): T {
    return this.#offers.length === 0 ? work() : this.#client.run(client, work);
  }

  /** The newest one that applies to the work that is running now. */
  current(device: Device): PasscodeOffer | undefined {
    const newestOf = (client: object | undefined) =>
      this.#offers.findLast((offer) => offer.device === device && offer.client === client);
    return newestOf(this.#client.getStore()) ?? newestOf(undefined);
  }
}

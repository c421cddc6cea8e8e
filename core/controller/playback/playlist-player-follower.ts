import { JoyneryError } from "../../base/errors.ts";
import type { Clock } from "../../net/clock.ts";
import { Waker } from "../../net/waker.ts";
import { offline } from "../connections.ts";
import { deviceName, type Device } from "../device.ts";
import type { Member } from "./speakers.ts";

/** Doubles at each failure, because a change of the zone may disturb the speakers that play. */
const FIRST_RETRY_MS = 10_000;
/** A lead that shuts down may drop its followers just before it is missed itself. */
const SETTLING_MS = 1_000;

/** What a follower asks of the zone. */
export interface ZoneLink {
  /** Whether the lead lists it. */
  isListed(): boolean;
  /** Asks the speaker itself what it does. Fails if it does not answer. */
  ask(): Promise<"follows" | "busy" | "free">;
  /** Has the lead drop it. */
  dismiss(): Promise<void>;
  /** Has the lead take all that are wanted. */
  invite(): Promise<void>;
  show(): void;
}

/** Keeps one speaker in the zone that plays. It rejoins after an absence, but not after someone took it out. */
export class PlaylistPlayerFollower implements Member {
  status: Member["status"] = "connecting";
  error: unknown;
  /** Whether the lead is to have it. */
  isWanted = false;
  readonly #waker: Waker;
  #isClosed = false;

  /** `earlier` is how it stood with the lead before this one. */
  constructor(
    private readonly device: Device,
    private readonly zone: ZoneLink,
    clock: Clock,
    earlier?: Member,
  ) {
    this.#waker = new Waker(clock);
    if (earlier?.error !== undefined) {
      this.status = earlier.status;
      this.error = earlier.error;
    }
    void this.#keepInZone();
  }

  /** Call it when the zone or the device may have changed. */
  wake(): void {
    this.#waker.wake();
  }

  close(): void {
    this.#isClosed = true;
    this.wake();
  }

  async #keepInZone(): Promise<void> {
    const { device, zone } = this;
    let retryMs = FIRST_RETRY_MS;
    while (!this.#isClosed) {
      const { busName } = device.announcement;
      const hasGone = (): boolean => !device.online || device.announcement.busName !== busName;
      try {
        if (this.status === "taken") await this.#until(() => zone.isListed());
        else if (!(await this.#join())) continue;
        this.#show("ready");
        retryMs = FIRST_RETRY_MS;
        await this.#until(() => hasGone() || !zone.isListed());
        if (this.#isClosed) return;
        if (hasGone()) this.#show("lost", new JoyneryError("disconnected", "The speaker has gone."));
        else await this.#findOutWhyItLeft();
      } catch (error) {
        this.#show("lost", error);
        await this.#until(hasGone, retryMs);
        retryMs *= 2;
      }
      if (this.status === "lost") await this.#until(() => device.online);
    }
  }

  /** False if it has been put to another use while it was away. */
  async #join(): Promise<boolean> {
    const { device, zone } = this;
    if (!device.online) throw offline(device);
    if (this.status === "lost") {
      const activity = await zone.ask();
      if (this.#isClosed) return false;
      if (activity === "busy") {
        if (zone.isListed()) await zone.dismiss();
        this.#show("taken", new JoyneryError("speaker-taken", "It was taken."));
        return false;
      }
      // A lead can go on listing a follower that has restarted.
      if (activity === "free" && zone.isListed()) await zone.dismiss();
    }
    this.isWanted = true;
    let outcome: { error: unknown } | undefined;
    void zone
      .invite()
      .then(
        () => new JoyneryError("remote-error", `${deviceName(device)} did not join the zone.`),
        (error: unknown) => error,
      )
      .then((error) => {
        outcome = { error };
        this.wake();
      });
    // The invitation lasts as long as its slowest speaker takes.
    await this.#until(() => zone.isListed() || outcome);
    if (outcome && !zone.isListed()) throw outcome.error;
    return true;
  }

  async #findOutWhyItLeft(): Promise<void> {
    const { busName } = this.device.announcement;
    this.#show("connecting");
    await this.#until(() => this.zone.isListed(), SETTLING_MS);
    if (this.#isClosed || this.zone.isListed()) return;
    const activity = await this.zone.ask();
    if (activity === "busy") this.#show("taken", new JoyneryError("speaker-taken", "It was taken."));
    else if (this.device.announcement.busName === busName) {
      this.#show("taken", new JoyneryError("cancelled", `${deviceName(this.device)} has left the zone.`));
    }
  }

  #until(condition: () => unknown, limitMs?: number): Promise<void> {
    return this.#waker.until(() => this.#isClosed || condition(), limitMs);
  }

  #show(status: Member["status"], error?: unknown): void {
    if (this.#isClosed) return;
    this.status = status;
    this.error = error;
    this.isWanted = status === "ready";
    this.zone.show();
  }
}

import { Emitter } from "../../base/emitter.ts";
import { cancelled, type Clock } from "../../net/clock.ts";
import { deviceName, type Device, type Procedure } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { waitForDevices } from "../devices/device-search.ts";
import type { Presence } from "../devices/presence.ts";
import type { ConfigEditor } from "./config.ts";
import type { Delivery } from "./send-without-reply.ts";

/** A device that still answers after this long is taken not to restart at all. */
const LEAVE_MS = 5_000;
const RETURN_MS = 90_000;

export interface Aftermath {
  /** `stayed` means that it never left the network. */
  readonly outcome: "back" | "stayed" | "gone";
  /** It did not do what was asked, or that is in doubt. */
  readonly isWorrying: boolean;
  readonly message: string;
}

export interface FollowOptions {
  /** How long it has to come back. */
  returnMs?: number;
  onSent?(): void;
}

/** What was seen of the device after the request. */
interface Observed extends Delivery {
  readonly outcome: Aftermath["outcome"];
  /** A restart gives it a new bus name. A break in the network does not. */
  readonly hasNewBusName: boolean;
}

type Verdict = Omit<Aftermath, "outcome">;

const sure = (message: string): Verdict => ({ isWorrying: false, message });
const doubtful = (message: string): Verdict => ({ isWorrying: true, message });

function outcomeOf({ online }: Device, hasLeft: boolean): Aftermath["outcome"] {
  if (!online) return "gone";
  return hasLeft ? "back" : "stayed";
}

function judgeRestart(name: string, { outcome, hasNewBusName }: Observed): Verdict {
  const told = `${name} was told to restart`;
  if (outcome === "gone") {
    return doubtful(`${told}, and did not come back in time. Check that it is on and in range.`);
  }
  if (outcome === "stayed") {
    return doubtful(`${told}, but never left the network. It may not have restarted.`);
  }
  if (hasNewBusName) return sure(`${name} has restarted, and is back.`);
  return doubtful(`${told}, and is back, but may only have been out of reach.`);
}

/** No device says that it has erased anything. */
function judgeReset(name: string, { outcome, hasNewBusName, isConfirmed }: Observed): Verdict {
  const told = `${name} was told to return to its factory settings`;
  if (outcome === "gone") {
    if (isConfirmed) return sure(`${told}, and has left the network. Set it up again as a new device.`);
    return doubtful(
      `${told}, and stopped answering at once, so the request may not have arrived. If it offers its setup network, it was reset.`,
    );
  }
  if (hasNewBusName) return sure(`${told}, and is back from a restart.`);
  if (isConfirmed) return sure(`${told}, and is still on the network.`);
  return doubtful(`${told}, but the request may not have arrived. Check its settings.`);
}

/** Restarts and factory resets have no reply, so each is followed until the device is back or gone. */
export class Maintenance {
  /** What `procedureOf` says of the device has changed. */
  readonly changed = new Emitter<Device>();
  readonly #running = new Map<Device, { procedure: Procedure }>();
  readonly #closed = new AbortController();

  constructor(
    private readonly devices: DeviceList,
    private readonly presence: Presence,
    private readonly config: ConfigEditor,
    private readonly clock: Clock,
  ) {}

  procedureOf(device: Device): Procedure | undefined {
    return this.#running.get(device)?.procedure;
  }

  async run(id: string, procedure: Procedure, options: FollowOptions = {}): Promise<Aftermath> {
    const device = this.devices.get(id);
    const name = deviceName(device);
    const { busName } = device.announcement;
    let hasLeft = false;
    const unsubscribe = this.devices.changed.on(() => {
      hasLeft ||= !device.online || device.announcement.busName !== busName;
    });
    const wait = (ms: number, isEnough: () => boolean) =>
      waitForDevices(this.devices, this.clock, ms, isEnough, this.#closed.signal);
    const run = { procedure };
    // Not before: a device that turns out to be silent is not being reset.
    const onSending = (): void => {
      hasLeft = false;
      this.#running.set(device, run);
      this.changed.emit(device);
    };
    try {
      const isRestart = procedure === "restart";
      const delivery = isRestart
        ? await this.config.restart(id, onSending)
        : await this.config.factoryReset(id, onSending);
      options.onSent?.();
      await wait(LEAVE_MS, () => hasLeft);
      // One that lost its power without a word is still shown as online.
      if (!hasLeft && !this.#closed.signal.aborted) await this.presence.checkNow(device);
      await wait(options.returnMs ?? RETURN_MS, () => device.online);
      if (this.#closed.signal.aborted) throw cancelled();
      const outcome = outcomeOf(device, hasLeft);
      const hasNewBusName = device.announcement.busName !== busName;
      const judge = isRestart ? judgeRestart : judgeReset;
      return { outcome, ...judge(name, { ...delivery, outcome, hasNewBusName }) };
    } finally {
      unsubscribe();
      // Another client may have begun one since.
      if (this.#running.get(device) === run) this.#running.delete(device);
      this.changed.emit(device);
    }
  }

  close(): void {
    this.#closed.abort();
  }
}

import type { HostedDevice } from "../device/hosted-device.ts";
import { every } from "../net/clock.ts";

/** A `run` for a device's spec. The seconds count from 1, and go on after a restart. */
export function eachSecond(tick: (second: number) => void): (device: HostedDevice) => void {
  let second = 0;
  return ({ bus }) => {
    const timer = every(bus.clock, 1_000, () => tick(++second));
    bus.closed.on(() => timer.cancel());
  };
}

// A programme's times. A start and a stop are told as moments on the appliance's own clock, and shown as from now.
import { SmartSpaces } from "../../../services/appliance/interfaces/index.ts";
import { TIME_NOT_SUPPORTED } from "../../../services/appliance/interfaces/values.ts";
import { button, number, type Labelled, type Source } from "../../controls.ts";
import type { EntityValue } from "../../entity.ts";
import { feature, type Shown } from "../feature.ts";
import { converted } from "../helpers.ts";

/** The other one is 68 years, and so cannot be meant. */
const UNSUPPORTED = [undefined, TIME_NOT_SUPPORTED, 0x7fffffff];

/** "Cancel" would seem to call off a time that is set, for which the standard has no way. */
const CANCEL = { value: "cancel", label: "No change" };
const DELAYS = [
  CANCEL,
  ...[15, 30].map((minutes) => ({ value: minutes, label: `${minutes} minutes` })),
  ...[1, 2, 3, 4, 6, 8, 12].map((hours) => ({
    value: hours * 60,
    label: hours === 1 ? "1 hour" : `${hours} hours`,
  })),
];

const isSupported = ({ value }: Source<number>): boolean => !UNSUPPORTED.includes(value);

/** A negative time means that none is set. */
function seconds(key: string, labelled: Labelled, time: Source<number>, now = 0): Shown {
  const value = converted(time, (moment) => (moment < 0 ? undefined : Math.max(0, moment - now)));
  return isSupported(time) && number(key, { ...labelled, value, unit: "s" });
}

export const timeLeft = feature(SmartSpaces.Timer, ({ property }) => [
  seconds("timeLeft", { label: "Time left", role: "timeLeft" }, property("EstimatedTimeToEnd")),
]);

export const timer = feature(SmartSpaces.Timer, ({ property, method, proxy }, part) => {
  const now = property("ReferenceTimer").value;
  const start = property("TargetTimeToStart");
  const stop = property("TargetTimeToStop");
  // These are buttons, so that they ask first, and so that no scene sets an oven to start.
  const inMinutes = (send: (moment: number) => () => Promise<void>) => async (answer: EntityValue) => {
    if (answer !== CANCEL.value) await send((await proxy.get("ReferenceTimer")) + Number(answer) * 60)();
  };
  return [
    seconds("runningTime", { label: "Running for" }, property("RunningTime")),
    seconds("duration", { label: "Duration" }, property("TargetDuration")),
    seconds("startsIn", { label: "Starts in" }, start, now),
    seconds("stopsIn", { label: "Stops in" }, stop, now),
    isSupported(start) &&
      button("startLater", {
        label: "Start later",
        question: `In how long should ${part.name} start?`,
        options: DELAYS,
        press: inMinutes((targetTimeToStart) => method("SetTargetTimeToStart", { targetTimeToStart })),
      }),
    isSupported(stop) &&
      button("stopLater", {
        label: "Stop later",
        question: `In how long should ${part.name} stop?`,
        options: DELAYS,
        press: inMinutes((targetTimeToStop) => method("SetTargetTimeToStop", { targetTimeToStop })),
      }),
  ];
});

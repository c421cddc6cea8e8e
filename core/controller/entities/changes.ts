// A request to set entities: all of it is checked before any of it is sent.
import { fromFailure, JoyneryError, LOCKED } from "../../base/errors.ts";
import type { Control } from "../../drivers/driver.ts";
import type { DeviceState, EntityValue, EntityValues } from "../../drivers/entity.ts";
import { checkedValue, shortList } from "../../drivers/values.ts";
import type { DriverRunner } from "./driver-runner.ts";

/** A control under its key in the device, which may differ from the key that its driver knows. */
export interface DeviceControl extends Control {
  readonly runner: DriverRunner;
  readonly driverKey: string;
}

export interface DeviceControls {
  readonly shown: ReadonlyMap<string, DeviceControl>;
  /** The keys of those that a profile hides. */
  readonly hidden: ReadonlySet<string>;
}

export interface Change {
  readonly control: DeviceControl;
  readonly value: EntityValue;
}

export const isPress = ({ control }: Change): boolean => control.entity.type === "button";

export function checkChanges(
  values: EntityValues,
  { shown, hidden }: DeviceControls,
  state: DeviceState,
): Change[] {
  return Object.entries(values).map(([key, input]) => {
    if (hidden.has(key)) {
      throw new JoyneryError(
        "unsupported",
        `${key} is hidden by a profile. Show it again under Customize, in the app.`,
      );
    }
    const control = shown.get(key);
    if (!control) throw unknownKey(key, shown, state);
    return { control, value: checkedValue(control, input) };
  });
}

function unknownKey(
  key: string,
  controls: ReadonlyMap<string, DeviceControl>,
  { name, problem }: DeviceState,
): JoyneryError {
  // A driver that could not be opened may have it. A locked entity, though, shows its key.
  const isOfEntity = [...controls.values()].some(({ entity }) => entity.problem?.code === problem?.code);
  if (problem && (controls.size === 0 || (LOCKED.includes(problem.code) && !isOfEntity))) {
    return fromFailure(problem);
  }
  const settable = [...controls].filter(([, { entity }]) => entity.writable).map(([each]) => each);
  const advice =
    settable.length > 0 ? `These can be set: ${shortList(settable)}.` : "It has none that can be set.";
  return new JoyneryError("invalid-value", `${name} has no entity "${key}". ${advice}`);
}

/** Values go in their order, and then presses, as "start" must not overtake a temperature. It stops at a failure. */
export async function sendChanges(changes: readonly Change[]): Promise<void> {
  let unsent = [...changes.filter((change) => !isPress(change)), ...changes.filter(isPress)];
  const sent: string[] = [];
  while (unsent[0]) {
    const batch = batchWith(unsent[0], unsent);
    try {
      await sendBatch(unsent[0], batch);
    } catch (error) {
      throw withProgress(error, sent);
    }
    sent.push(...batch.map(({ control }) => control.entity.key));
    unsent = unsent.filter((change) => !batch.includes(change));
  }
}

/** The changes that go to the device as one with the first. */
function batchWith(first: Change, unsent: readonly Change[]): Change[] {
  const { runner } = first.control;
  if (isPress(first) || !runner.writesTogether) return [first];
  return unsent.filter((change) => change.control.runner === runner && !isPress(change));
}

function sendBatch(first: Change, batch: readonly Change[]): Promise<void> {
  const { control, value } = first;
  return control.runner.write(async (open) => {
    if (!open) throw new JoyneryError("disconnected", "The session ended.");
    if (open.writeTogether && !isPress(first)) {
      await open.writeTogether(new Map(batch.map((change) => [change.control.driverKey, change.value])));
    } else if (control.write) {
      await control.write(value);
    } else {
      throw new JoyneryError("unsupported", `${control.entity.key} is read-only.`);
    }
  });
}

function withProgress(error: unknown, sent: readonly string[]): unknown {
  if (sent.length === 0 || !(error instanceof JoyneryError)) return error;
  const message = `${error.message} Before that, these were sent: ${shortList(sent)}.`;
  return new JoyneryError(error.code, message, { cause: error.cause });
}

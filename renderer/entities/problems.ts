import type { DeviceState, Failure } from "../../core/api/types.ts";
import { isStale } from "./readings.ts";

/** Why an appliance takes no changes at all. Each of its controls says so, and the page says it once. */
export function refusalOf({ entities }: DeviceState): Failure | undefined {
  if (!entities.some(({ role, value }) => role === "remoteControl" && value === false)) return undefined;
  return entities.find((entity) => entity.appliance && entity.problem && !isStale(entity))?.problem;
}

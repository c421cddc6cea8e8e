// One device's controls and state, put together from its drivers and its profiles. Profiles are applied only here.
import { groupBy } from "../../base/collections.ts";
import { LOCKED, toFailure, type Failure } from "../../base/errors.ts";
import type { DeviceState, Entity } from "../../drivers/entity.ts";
import { offline } from "../connections.ts";
import { deviceName, type Device } from "../device.ts";
import { entryFor } from "../profiles/matching.ts";
import type { Profile } from "../profiles/profile.ts";
import { refine } from "../profiles/refine.ts";
import type { DeviceControl, DeviceControls } from "./changes.ts";
import type { DriverRunner } from "./driver-runner.ts";

const GRAVEST_FIRST = ["alarm", "fault", "warning"] as const;

/** As the drivers give them, each under a key that is unique in the device. */
export function gatherControls(runners: readonly DriverRunner[]): DeviceControl[] {
  const controls: DeviceControl[] = [];
  const taken = new Set<string>();
  for (const runner of runners) {
    for (const control of runner.controls()) {
      const driverKey = control.entity.key;
      let key = driverKey;
      while (taken.has(key)) key = `${runner.driver.name}.${key}`;
      taken.add(key);
      const entity = { ...control.entity, key, derived: runner.driver.isDerived };
      controls.push({ ...control, entity, runner, driverKey });
    }
    for (const key of runner.driver.reservedKeys ?? []) taken.add(key);
  }
  return controls;
}

/** Hidden controls have been given their keys too, so hiding one changes no other's. */
export function applyProfiles(
  controls: readonly DeviceControl[],
  profiles: readonly Profile[],
): DeviceControls {
  const shown: DeviceControl[] = [];
  const hidden = new Set<string>();
  for (const control of controls) {
    const { key } = control.entity;
    const entry = entryFor(profiles, { key, member: control.member });
    if (entry?.hidden) hidden.add(key);
    else shown.push(entry ? refine(control, entry) : control);
  }
  const hasGroups = profiles.some(({ entities = [], buttons = [] }) =>
    [...entities, ...buttons].some(({ group }) => group),
  );
  const ordered = hasGroups ? inGroups(shown) : shown;
  return { shown: new Map(ordered.map((control) => [control.entity.key, control])), hidden };
}

/** Each group stands where its first entity does. */
function inGroups(controls: readonly DeviceControl[]): DeviceControl[] {
  const groups = groupBy(controls, ({ entity }) => entity.group);
  return [...groups.values()].flat();
}

export function stateOf(
  device: Device,
  runners: readonly DriverRunner[],
  controls: DeviceControls,
): DeviceState {
  const entities = [...controls.shown.values()].map((control) => control.entity);
  const present = runners.flatMap((runner) => runner.alerts());
  const alerts = GRAVEST_FIRST.flatMap((severity) => present.filter((alert) => alert.severity === severity));
  const state: DeviceState = {
    id: device.id,
    name: deviceName(device),
    online: device.online,
    entities,
    alerts: alerts.length > 0 ? alerts : undefined,
    loading: runners.some((runner) => runner.isLoading) || undefined,
    problem: device.online ? problemWith(runners, entities) : toFailure(offline(device)),
  };
  // This drops the fields that are undefined, so the state is the same in this process as beyond a socket.
  return JSON.parse(JSON.stringify(state)) as DeviceState;
}

/** What a person can mend comes first. */
function problemWith(runners: readonly DriverRunner[], entities: readonly Entity[]): Failure | undefined {
  const ofDrivers = runners.flatMap((runner) => runner.problem ?? []);
  const ofEntities = entities.flatMap((entity) => entity.problem ?? []);
  return [...ofDrivers, ...ofEntities].find(({ code }) => LOCKED.includes(code)) ?? ofDrivers[0];
}

// Locks, doors, detectors, alerts, and what an appliance says of its own state.
import { SmartSpaces } from "../../../services/appliance/interfaces/index.ts";
import { ALERT_SEVERITIES } from "../../../services/appliance/interfaces/values.ts";
import { APPLIANCE_KINDS, type ApplianceKind } from "../../../services/appliance/kinds.ts";
import { button, toggle } from "../../controls.ts";
import type { DeviceAlert } from "../../entity.ts";
import { uniqueKeys } from "../../names.ts";
import { feature } from "../feature.ts";
import { keySegmentsOf, nameFrom } from "../parts.ts";

/** Any further ones of an object are left out. */
const MAX_ALERTS = 64;
const MAX_PLUG_IN_UNITS = 32;
const SEVERITIES: Readonly<Record<number, DeviceAlert["severity"]>> = ALERT_SEVERITIES;

export const locked = feature(SmartSpaces.LockedStatus, ({ property }) => [
  toggle("locked", {
    label: "Lock",
    role: "locked",
    value: property("IsLocked"),
    states: { on: "Locked", off: "Unlocked" },
  }),
]);

export const lock = feature(SmartSpaces.LockControl, ({ method }) => [
  button("lock", { label: "Lock", role: "lock", press: method("Lock") }),
]);

export const unlock = feature(SmartSpaces.UnlockControl, ({ method }, part) => [
  button("unlock", {
    label: "Unlock",
    role: "unlock",
    question: `Unlock ${part.name}?`,
    press: method("Unlock"),
  }),
]);

export const closed = feature(SmartSpaces.ClosedStatus, ({ property }, { kind }) => [
  toggle("closed", {
    label: kind === "window-sensor" ? "Window" : "Door",
    role: "closed",
    value: property("IsClosed"),
    states: { on: "Closed", off: "Open" },
  }),
]);

interface Detector {
  readonly label: string;
  readonly states: { readonly on: string; readonly off: string };
  readonly isAlarm?: boolean;
}

const DETECTORS: Partial<Record<ApplianceKind, Detector>> = {
  "motion-sensor": { label: "Motion", states: { on: "Motion detected", off: "No motion" } },
  "smoke-detector": { label: "Smoke", states: { on: "Smoke detected", off: "No smoke" }, isAlarm: true },
  "water-sensor": { label: "Water", states: { on: "Water detected", off: "Dry" }, isAlarm: true },
};

const detectorOf = (kind: ApplianceKind = "other"): Detector =>
  DETECTORS[kind] ?? { label: "Sensor", states: { on: "Triggered", off: "Not triggered" } };

export const triggered = feature(
  SmartSpaces.TriggerSensor,
  ({ property }, { kind }) => {
    const { label, states } = detectorOf(kind);
    return [toggle("triggered", { label, states, role: "triggered", value: property("CurrentlyTriggered") })];
  },
  {
    // Smoke and water must reach the person even from a detector whose own alerts tell only of its battery.
    alerts({ property }, part) {
      const { isAlarm, states } = detectorOf(part.kind);
      const own = part.get(SmartSpaces.Alerts)?.property("Alerts").value ?? [];
      const hasOwnAlarm = own.some(([severity]) => SEVERITIES[severity] === "alarm");
      const isRaised = isAlarm && !hasOwnAlarm && property("CurrentlyTriggered").value;
      return isRaised ? [{ key: "triggered", severity: "alarm", text: states.on }] : [];
    },
  },
);

export const alerts = feature(
  SmartSpaces.Alerts,
  ({ property, method }) => [
    button("acknowledgeAlerts", {
      label: "Acknowledge alerts",
      role: "acknowledgeAlerts",
      available: property("Alerts").value?.some(([, , needsAcknowledging]) => needsAcknowledging) ?? false,
      press: method("AcknowledgeAllAlerts"),
    }),
  ],
  {
    alerts({ property, names }) {
      const byCode = new Map(property("Alerts").value?.map(([severity, code]) => [code, severity]));
      return [...byCode].slice(0, MAX_ALERTS).map(([code, severity]) => ({
        key: `alert-${code}`,
        severity: SEVERITIES[severity] ?? "warning",
        // The standard names no codes, and writes their ranges in hexadecimal.
        text: names.get(code)?.label || `Alert with the maker's code 0x${code.toString(16).padStart(4, "0")}`,
      }));
    },
    names: {
      // They are read before the first alert, so that its notification has words.
      edition: () => "all",
      async read({ proxy }, languageTag) {
        const { description } = await proxy.methods.GetAlertCodesDescription({ languageTag });
        return new Map(description.map(([code, label]) => [code, { label }]));
      },
    },
  },
);

export const remoteControl = feature(SmartSpaces.RemoteControllability, ({ property }) => [
  toggle("remoteControl", {
    label: "Remote control",
    role: "remoteControl",
    description: "It can be switched only at the appliance itself.",
    value: property("IsControllable"),
  }),
]);

export const plugInUnits = feature(SmartSpaces.PlugInUnits, ({ property }) => {
  const { value = [], problem } = property("PlugInUnits");
  const keys = uniqueKeys(value.slice(0, MAX_PLUG_IN_UNITS), ([path]) => keySegmentsOf(path));
  return [...keys].map(([[, code, isPluggedIn], key]) => {
    const kind = APPLIANCE_KINDS[code];
    return toggle(`pluggedIn.${key}`, {
      label: nameFrom(key, kind === "root" || kind === "other" ? undefined : kind),
      value: { value: isPluggedIn, problem },
      states: { on: "Plugged in", off: "Not plugged in" },
    });
  });
});

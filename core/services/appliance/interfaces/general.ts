// What any appliance may have: power, meters, locks, sensors and alerts.
import { reading, setting, standard } from "./define.ts";

export const OnOffStatus = standard("Operation.OnOffStatus", { properties: { IsOn: reading("b") } });
export const OnControl = standard("Operation.OnControl", { methods: { SwitchOn: {} } });
export const OffControl = standard("Operation.OffControl", { methods: { SwitchOff: {} } });

export const LockedStatus = standard("Operation.LockedStatus", { properties: { IsLocked: reading("b") } });
export const LockControl = standard("Operation.LockControl", { methods: { Lock: {} } });
export const UnlockControl = standard("Operation.UnlockControl", { methods: { Unlock: {} } });

export const ClosedStatus = standard("Operation.ClosedStatus", { properties: { IsClosed: reading("b") } });

export const TriggerSensor = standard("Operation.TriggerSensor", {
  properties: { CurrentlyTriggered: reading("b") },
});

export const RemoteControllability = standard("Operation.RemoteControllability", {
  properties: { IsControllable: reading("b") },
});

/** In watts. */
export const CurrentPower = standard("Operation.CurrentPower", {
  properties: { CurrentPower: reading("d"), Precision: reading("d"), UpdateMinTime: reading("q") },
});

/** In kilowatt hours. */
export const EnergyUsage = standard("Operation.EnergyUsage", {
  properties: { CumulativeEnergy: reading("d"), Precision: reading("d"), UpdateMinTime: reading("q") },
  methods: { ResetCumulativeEnergy: {} },
});

export const ResourceSaving = standard("Operation.ResourceSaving", {
  properties: { ResourceSavingMode: setting("b") },
});

export const BatteryStatus = standard("Operation.BatteryStatus", {
  properties: { CurrentValue: reading("y"), IsCharging: reading("b") },
});

/** A unit is its object's path, the number of its kind, and whether it is plugged in. */
export const PlugInUnits = standard("Operation.PlugInUnits", {
  properties: { PlugInUnits: reading("a(oub)") },
});

/** An alert is its severity, its code, and whether it waits to be acknowledged. */
export const Alerts = standard("Operation.Alerts", {
  properties: { Alerts: reading("a(yqb)") },
  methods: {
    GetAlertCodesDescription: { in: { languageTag: "s" }, out: { description: "a(qs)" } },
    AcknowledgeAlert: { in: { alertCode: "q" } },
    AcknowledgeAllAlerts: {},
  },
});

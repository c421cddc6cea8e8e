import type { DeviceSpec } from "../../device/hosted-device.ts";
import { Appliance } from "../../services/appliance/device-part.ts";
import { ALERT_SEVERITIES, codeOf } from "../../services/appliance/interfaces/values.ts";
import { standardDevice, toTenths } from "./standard-device.ts";

const WATT_SECONDS_IN_KWH = 3_600_000;
const BATTERY_LOW = 0x8001;

export function plug(name = "Desk Plug"): DeviceSpec {
  const part = new Appliance("plug", {
    OnOffStatus: { IsOn: true },
    OnControl: { SwitchOn() {} },
    OffControl: { SwitchOff() {} },
    CurrentPower: { CurrentPower: 120 },
    EnergyUsage: { CumulativeEnergy: 12.4, Precision: 0.001 },
  });
  const { OnOffStatus, CurrentPower, EnergyUsage } = part.values;
  const tick = (second: number): void => {
    CurrentPower.CurrentPower = OnOffStatus.IsOn ? toTenths(120 + 25 * Math.sin(second / 7)) : 0;
    EnergyUsage.CumulativeEnergy += CurrentPower.CurrentPower / WATT_SECONDS_IN_KWH;
  };
  const description = "A simulated plug with a meter.";
  return standardDevice({ name, model: "PM-16", description, location: "Study", parts: [part], tick });
}

export function lock(name = "Front Door"): DeviceSpec {
  const part = new Appliance("lock", {
    LockedStatus: { IsLocked: true },
    LockControl: { Lock() {} },
    UnlockControl: { Unlock() {} },
    BatteryStatus: { CurrentValue: 86, IsCharging: false },
  });
  const description = "A simulated door lock.";
  return standardDevice({ name, model: "LK-1", description, location: "Hall", parts: [part] });
}

/** Someone passes it twice a minute, and its battery is low from the start. */
export function sensor(name = "Landing Sensor"): DeviceSpec {
  const part = new Appliance("motion-sensor", {
    TriggerSensor: { CurrentlyTriggered: false },
    BatteryStatus: { CurrentValue: 9, IsCharging: false },
    Alerts: {
      Alerts: [[codeOf(ALERT_SEVERITIES, "warning"), BATTERY_LOW, true]],
      descriptions: { [BATTERY_LOW]: "The battery is low." },
    },
  });
  const tick = (second: number): void => {
    part.values.TriggerSensor.CurrentlyTriggered = second % 30 >= 20;
  };
  const description = "A simulated motion sensor.";
  return standardDevice({ name, model: "MS-5", description, location: "Landing", parts: [part], tick });
}

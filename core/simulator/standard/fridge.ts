import type { DeviceSpec } from "../../device/hosted-device.ts";
import { Appliance } from "../../services/appliance/device-part.ts";
import type { ApplianceKind } from "../../services/appliance/kinds.ts";
import { approach, standardDevice, toTenths } from "./standard-device.ts";

function compartment(kind: ApplianceKind, celsius: number) {
  return new Appliance(kind, {
    CurrentTemperature: { CurrentValue: celsius + 1 },
    TargetTemperature: { TargetValue: celsius, MinValue: celsius - 3, MaxValue: celsius + 3 },
    RapidMode: { RapidMode: false },
    ClosedStatus: { IsClosed: true },
  });
}

export function fridge(name = "Fridge Freezer"): DeviceSpec {
  const root = new Appliance("root", { ResourceSaving: { ResourceSavingMode: false } });
  const compartments = [compartment("refrigerator", 5), compartment("freezer", -19)];
  const tick = (): void => {
    for (const { values } of compartments) {
      const { CurrentTemperature, TargetTemperature, RapidMode } = values;
      const goal = RapidMode.RapidMode ? TargetTemperature.MinValue : TargetTemperature.TargetValue;
      CurrentTemperature.CurrentValue = toTenths(approach(CurrentTemperature.CurrentValue, goal, 0.1));
    }
  };
  const description = "A simulated fridge with two compartments.";
  const parts = [root, ...compartments];
  return standardDevice({ name, model: "FF-2", description, location: "Kitchen", parts, tick });
}

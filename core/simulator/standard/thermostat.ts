import type { DeviceSpec } from "../../device/hosted-device.ts";
import { Appliance } from "../../services/appliance/device-part.ts";
import {
  ALERT_SEVERITIES,
  CLIMATE_MODES,
  CLIMATE_STATES,
  codeOf,
} from "../../services/appliance/interfaces/values.ts";
import { THERMOSTAT_ICON } from "../icons.ts";
import { approach, standardDevice, toTenths } from "./standard-device.ts";

const OFF = codeOf(CLIMATE_MODES, "off");
const HEAT = codeOf(CLIMATE_MODES, "heat");
const COOL = codeOf(CLIMATE_MODES, "cool");
const AUTO = codeOf(CLIMATE_MODES, "auto");
const IDLE = codeOf(CLIMATE_STATES, "idle");
const HEATING = codeOf(CLIMATE_STATES, "heating");
const COOLING = codeOf(CLIMATE_STATES, "cooling");

const WINDOW_OPEN = 0x8001;
/** Someone airs the room for the last part of each period. */
const AIRING = { periodSeconds: 240, seconds: 40 };
const UNHEATED = 17;
/** How far the room may stray from the target before the thermostat acts. */
const TOLERANCE = 0.5;

export function thermostat(name = "Hall Thermostat"): DeviceSpec {
  const part = new Appliance("thermostat", {
    CurrentTemperature: { CurrentValue: 19.5 },
    TargetTemperature: { TargetValue: 21, MinValue: 5, MaxValue: 30, StepValue: 0.5 },
    ClimateControlMode: { Mode: HEAT, SupportedModes: [OFF, HEAT, COOL, AUTO], OperationalState: HEATING },
    CurrentHumidity: { CurrentValue: 48, MaxValue: 100 },
    Alerts: { descriptions: { [WINDOW_OPEN]: "A window seems to be open." } },
  });
  const { CurrentTemperature, TargetTemperature, ClimateControlMode, CurrentHumidity, Alerts } = part.values;
  let room = CurrentTemperature.CurrentValue;

  const nextState = (): number => {
    const { Mode, OperationalState } = ClimateControlMode;
    const excess = room - TargetTemperature.TargetValue;
    const margin = OperationalState === IDLE ? TOLERANCE : 0;
    if ([HEAT, AUTO].includes(Mode) && OperationalState !== COOLING && excess < -margin) return HEATING;
    if ([COOL, AUTO].includes(Mode) && OperationalState !== HEATING && excess > margin) return COOLING;
    return IDLE;
  };

  const tick = (second: number): void => {
    const untilClosed = (AIRING.periodSeconds - (second % AIRING.periodSeconds)) % AIRING.periodSeconds;
    if (untilClosed === AIRING.seconds) {
      Alerts.Alerts = [[codeOf(ALERT_SEVERITIES, "warning"), WINDOW_OPEN, true]];
    }
    if (untilClosed === 0) Alerts.Alerts = [];
    const state = nextState();
    room = approach(room, UNHEATED, Alerts.Alerts.length > 0 ? 0.1 : 0.02);
    if (state !== IDLE) room += state === HEATING ? 0.06 : -0.06;
    ClimateControlMode.OperationalState = state;
    CurrentTemperature.CurrentValue = toTenths(room);
    CurrentHumidity.CurrentValue = Math.round(48 + (19.5 - room) * 2);
  };

  const description = "A simulated thermostat, with the standard appliance interfaces.";
  const device = standardDevice({ name, model: "TH-3", description, location: "Hall", parts: [part], tick });
  return { ...device, icon: THERMOSTAT_ICON };
}

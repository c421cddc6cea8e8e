import type { Interface } from "../../rpc/interface.ts";
import { SmartSpaces } from "../../services/appliance/interfaces/index.ts";
import type { Feature } from "./feature.ts";
import * as air from "./features/air.ts";
import * as climate from "./features/climate.ts";
import * as cycle from "./features/cycle.ts";
import * as media from "./features/media.ts";
import * as power from "./features/power.ts";
import * as sensors from "./features/sensors.ts";
import * as timer from "./features/timer.ts";

/** A part's entities come in this order. Of two features of one interface, only the first can have names or alerts. */
export const FEATURES: readonly Feature[] = [
  // What the appliance is doing.
  power.power,
  power.switchOn,
  power.switchOff,
  cycle.cycleState,
  ...cycle.phases,
  timer.timeLeft,
  cycle.cycleCommands,
  sensors.triggered,
  sensors.locked,
  sensors.lock,
  sensors.unlock,
  climate.currentTemperature,
  climate.targetTemperature,
  climate.climateMode,
  climate.currentHumidity,
  climate.targetHumidity,
  cycle.heatingZones,
  sensors.closed,
  air.airQuality,
  air.airQualityLevel,
  media.brightness,
  media.tint,
  media.colorTemperature,
  media.volume,
  media.input,
  media.channel,
  // How it does that.
  cycle.temperatureLevel,
  cycle.spinSpeed,
  cycle.soilLevel,
  cycle.repeat,
  timer.timer,
  climate.moistureOutput,
  climate.fanSpeed,
  climate.fanMode,
  climate.airflow,
  climate.recirculation,
  climate.rapid,
  climate.rapidMinutes,
  power.eco,
  // What it uses, and its upkeep.
  power.powerUse,
  power.energyUse,
  power.battery,
  air.water,
  air.filter,
  sensors.plugInUnits,
  sensors.alerts,
  sensors.remoteControl,
  // Its own display.
  media.displayLanguage,
  media.displayUnit,
  media.displayClock,
];

/** Where a command shows its outcome. These are read after each, as the reference library may send no signal. */
export const OUTCOMES: readonly Interface[] = [
  SmartSpaces.OnOffStatus,
  SmartSpaces.LockedStatus,
  SmartSpaces.CycleControl,
  ...cycle.phases.map(({ declaration }) => declaration),
  SmartSpaces.Timer,
];

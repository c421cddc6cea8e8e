// What the 17 samples of the reference's DeviceEmulator must become, and how each entity relates to the device's state.

const CLIMATE = {
  currentTemperature: 3,
  targetTemperature: 4,
  mode: "cool",
  climateState: "cooling",
  fanSpeed: 3,
  fanAuto: true,
  horizontalAirflow: 2,
  horizontalSwing: false,
  verticalAirflow: 1,
  verticalSwing: true,
};
const METER = { powerUse: 100, energyUse: 0, resetEnergyUse: null };
const DETECTOR = { triggered: false, battery: 100, charging: true, acknowledgeAlerts: null };

/** It has every interface on one object. */
const INTEGRATED = {
  ...CLIMATE,
  ...{ power: true, switchOn: null, switchOff: null, remoteControl: true, acknowledgeAlerts: null },
  ...{ cycleState: "working", start: null, pause: null, resume: null, stop: null, repeat: true },
  ...{ laundryPhase: "prewashing", dishwasherPhase: "prewashing", ovenPhase: "preheating" },
  ...{ cleaningPhase: "returning", temperatureLevel: 40, spinSpeed: 1, soilLevel: 3 },
  ...{
    timeLeft: 45,
    runningTime: 0,
    duration: 45,
    startsIn: 15,
    stopsIn: 45,
    startLater: null,
    stopLater: null,
  },
  ...{ triggered: false, closed: true, locked: false, lock: null, unlock: null },
  ...{ currentHumidity: 0, targetHumidity: 40, moistureOutput: 5, moistureAuto: true, waterSupply: "pipe" },
  ...{ fanMode: "continuous", recirculation: true, rapid: true, rapidMinutes: 15, eco: true },
  ...{ zone1: 2, zone2: 4, zone3: 6, zone4: 8, formaldehyde: 15, formaldehydeLevel: 15 },
  ...{ filterLife: 100, filterDays: 30, filterType: "CDM, A1, http://www.myfilterstatus.com/filter" },
  ...{
    brightness: 80,
    color: "#ffffff",
    colorTemperature: 3_000,
    volume: 10,
    mute: false,
    input: 8080,
    channel: "a",
  },
  ...{ powerUse: 10, energyUse: 70, resetEnergyUse: null, battery: 70, charging: true },
  ...{ displayLanguage: "en", displayUnit: "celsius", displayClock: "12-hour" },
  ...{ "pluggedIn.cdm.other": false, "pluggedIn.cdm.other-2": true },
  // `org.alljoyn.Input.Hid` is no appliance interface, so this is derived.
  SupportedEvents: "[[1,2,4,10],[2,4,3,10],[4,5,4,20]]",
};

/** Each with its kind, and all its entities with their first values. `watched` ones cannot be set on this sample. */
export const SAMPLES = [
  { sample: "air-conditioner", kind: "air-conditioner", values: { power: false, ...CLIMATE } },
  { sample: "door-sensor", kind: "door-sensor", values: { closed: true } },
  { sample: "integrated-device", values: INTEGRATED, watched: ["power"] },
  { sample: "lamp-color", kind: "lamp", values: { power: false, brightness: 80, color: "#ffffff" } },
  { sample: "lamp-minimal", kind: "lamp", values: { power: false } },
  { sample: "lock-control", kind: "lock", values: { locked: false, lock: null, unlock: null } },
  { sample: "lock-sensor", kind: "lock", values: { locked: false } },
  { sample: "motion-sensor", kind: "motion-sensor", values: { ...DETECTOR, charging: false } },
  { sample: "smartplug-basic", kind: "plug", values: { power: true } },
  { sample: "smartplug-control", kind: "plug", values: { power: true, ...METER } },
  { sample: "smartplug-sensor", kind: "plug", values: { power: true, ...METER }, watched: ["power"] },
  { sample: "smoke-sensor", kind: "smoke-detector", values: { ...DETECTOR, currentTemperature: 22 } },
  { sample: "speaker-control", kind: "speaker", values: { power: true, volume: 10, mute: false } },
  { sample: "switch-control", kind: "switch", values: { power: true } },
  { sample: "switch-sensor", kind: "switch", values: { power: true }, watched: ["power"] },
  { sample: "water-sensor", kind: "water-sensor", values: DETECTOR },
  { sample: "window-sensor", kind: "window-sensor", values: { closed: true } },
];

// Below, a row is a property and two pairs of an entity's value and the device's. A lone value is the same in both.
const flag = (property) => [property, true, false];
const autoMode = (property) => [property, [true, 1], [false, 0]];

export const SETTINGS = {
  power: flag("OnOffStatus.IsOn"),
  targetTemperature: ["TargetTemperature.TargetValue", 6.5, 1],
  mode: ["ClimateControlMode.Mode", ["dry", 5], ["heat", 1]],
  fanSpeed: ["FanSpeedLevel.FanSpeedLevel", 10, 1],
  fanAuto: autoMode("FanSpeedLevel.AutoMode"),
  fanMode: ["HvacFanMode.Mode", ["auto", 0], ["circulation", 1]],
  horizontalAirflow: ["WindDirection.HorizontalDirection", 3, 0],
  horizontalSwing: autoMode("WindDirection.HorizontalAutoMode"),
  verticalAirflow: ["WindDirection.VerticalDirection", 5, 0],
  verticalSwing: autoMode("WindDirection.VerticalAutoMode"),
  targetHumidity: ["TargetHumidity.TargetValue", 65, 10],
  moistureOutput: ["MoistureOutputLevel.MoistureOutputLevel", 10, 1],
  moistureAuto: autoMode("MoistureOutputLevel.AutoMode"),
  recirculation: flag("AirRecirculationMode.IsRecirculating"),
  rapid: flag("RapidMode.RapidMode"),
  rapidMinutes: ["RapidModeTimed.RapidModeMinutesRemaining", 30, 0],
  eco: flag("ResourceSaving.ResourceSavingMode"),
  repeat: flag("RepeatMode.RepeatMode"),
  temperatureLevel: ["TargetTemperatureLevel.TargetLevel", 60, 10],
  spinSpeed: ["SpinSpeedLevel.TargetLevel", 5, 0],
  soilLevel: ["SoilLevel.TargetLevel", 5, 0],
  brightness: ["Brightness.Brightness", [25, 0.25], [100, 1]],
  color: ["Color.Hue", ["#00ff00", 120], ["#0000ff", 240]],
  colorTemperature: ["ColorTemperature.Temperature", 6_000, 4_500],
  volume: ["AudioVolume.Volume", 100, 0],
  mute: flag("AudioVolume.Mute"),
  input: ["AudioVideoInput.InputSourceId", 8000, 8080],
  channel: ["Channel.ChannelId", "b", "a"],
  displayLanguage: ["LanguageDisplay.DisplayLanguage", "fr", "es"],
  displayUnit: ["TemperatureDisplay.DisplayTemperatureUnit", ["kelvin", 2], ["fahrenheit", 1]],
  displayClock: ["TimeDisplay.DisplayTimeFormat", ["24-hour", 1], ["12-hour", 0]],
};

export const READINGS = {
  currentTemperature: ["CurrentTemperature.CurrentValue", -4.5, 21],
  climateState: ["ClimateControlMode.OperationalState", ["heating", 1], ["idle", 0]],
  currentHumidity: ["CurrentHumidity.CurrentValue", 55, 100],
  closed: flag("ClosedStatus.IsClosed"),
  locked: flag("LockedStatus.IsLocked"),
  triggered: flag("TriggerSensor.CurrentlyTriggered"),
  battery: ["BatteryStatus.CurrentValue", 5, 90],
  charging: flag("BatteryStatus.IsCharging"),
  powerUse: ["CurrentPower.CurrentPower", 1_850.5, 0],
  energyUse: ["EnergyUsage.CumulativeEnergy", 3.25, 12],
  cycleState: ["CycleControl.OperationalState", ["finished", 5], ["ready", 2]],
  laundryPhase: ["LaundryCyclePhase.CyclePhase", ["washing", 2], ["rinsing", 3]],
  dishwasherPhase: ["DishWashingCyclePhase.CyclePhase", ["washing", 2], ["rinsing", 3]],
  ovenPhase: ["OvenCyclePhase.CyclePhase", ["cooking", 2], ["cleaning", 3]],
  cleaningPhase: ["RobotCleaningCyclePhase.CyclePhase", ["cleaning", 0], ["returning", 1]],
  formaldehyde: ["CurrentAirQuality.CurrentValue", 20, 12.5],
  formaldehydeLevel: ["CurrentAirQualityLevel.CurrentLevel", 30, 0],
  filterLife: ["FilterStatus.LifeRemaining", 60, 80],
  remoteControl: ["RemoteControllability.IsControllable", false, true],
};

/** In the order of pressing: the property that shows it, the value afterwards, and the answer if it takes one. */
export const BUTTONS = {
  switchOn: ["OnOffStatus.IsOn", true],
  switchOff: ["OnOffStatus.IsOn", false],
  lock: ["LockedStatus.IsLocked", true],
  unlock: ["LockedStatus.IsLocked", false],
  resetEnergyUse: ["EnergyUsage.CumulativeEnergy", 0],
  start: ["CycleControl.OperationalState", 1],
  pause: ["CycleControl.OperationalState", 4],
  resume: ["CycleControl.OperationalState", 1],
  stop: ["CycleControl.OperationalState", 0],
  startLater: ["Timer.TargetTimeToStart", 900, 15],
  stopLater: ["Timer.TargetTimeToStop", 3_600, 60],
  acknowledgeAlerts: ["Alerts.Alerts", "<array/>"],
};

import type { DeviceSpec } from "../../device/hosted-device.ts";
import { Appliance } from "../../services/appliance/device-part.ts";
import {
  ALERT_SEVERITIES,
  codeOf,
  CYCLE_COMMANDS,
  CYCLE_STATES,
  DISHWASHER_PHASES,
  FIRST_VENDOR_PHASE,
} from "../../services/appliance/interfaces/values.ts";
import { standardDevice } from "./standard-device.ts";

const READY = codeOf(CYCLE_STATES, "ready");
const WORKING = codeOf(CYCLE_STATES, "working");
const FINISHED = codeOf(CYCLE_STATES, "finished");
const NO_PHASE = codeOf(DISHWASHER_PHASES, "none");
const PHASES = [
  codeOf(DISHWASHER_PHASES, "prewashing"),
  codeOf(DISHWASHER_PHASES, "washing"),
  codeOf(DISHWASHER_PHASES, "rinsing"),
  FIRST_VENDOR_PHASE,
  codeOf(DISHWASHER_PHASES, "drying"),
];
const PHASE_SECONDS = 12;
const CYCLE_SECONDS = PHASES.length * PHASE_SECONDS;
const SALT_LOW = 0x8001;

/** It runs out of salt in the second phase of each cycle. */
export function dishwasher(name = "Dishwasher"): DeviceSpec {
  const part = new Appliance("dishwasher", {
    CycleControl: {
      OperationalState: READY,
      SupportedOperationalStates: [READY, WORKING, codeOf(CYCLE_STATES, "paused"), FINISHED],
      SupportedOperationalCommands: Object.keys(CYCLE_COMMANDS).map(Number),
      ExecuteOperationalCommand({ command }) {
        if (command === codeOf(CYCLE_COMMANDS, "start")) showProgress(0);
        if (command === codeOf(CYCLE_COMMANDS, "stop")) reset();
      },
    },
    DishWashingCyclePhase: {
      CyclePhase: NO_PHASE,
      SupportedCyclePhases: [NO_PHASE, ...PHASES],
      descriptions: { [FIRST_VENDOR_PHASE]: "Steam shine" },
    },
    Timer: { EstimatedTimeToEnd: CYCLE_SECONDS, RunningTime: 0, TargetDuration: CYCLE_SECONDS },
    ClosedStatus: { IsClosed: true },
    ResourceSaving: { ResourceSavingMode: false },
    RemoteControllability: { IsControllable: true },
    Alerts: { descriptions: { [SALT_LOW]: "The salt is running low." } },
  });
  const { CycleControl, DishWashingCyclePhase, Timer, Alerts } = part.values;

  function showProgress(seconds: number): void {
    Timer.RunningTime = seconds;
    Timer.EstimatedTimeToEnd = CYCLE_SECONDS - seconds;
    DishWashingCyclePhase.CyclePhase = PHASES[Math.floor(seconds / PHASE_SECONDS)] ?? NO_PHASE;
  }

  function reset(): void {
    Timer.RunningTime = 0;
    Timer.EstimatedTimeToEnd = CYCLE_SECONDS;
    DishWashingCyclePhase.CyclePhase = NO_PHASE;
    Alerts.Alerts = [];
  }

  const tick = (): void => {
    if (CycleControl.OperationalState !== WORKING) return;
    const seconds = Timer.RunningTime + 1;
    showProgress(seconds);
    if (seconds === PHASE_SECONDS) Alerts.Alerts = [[codeOf(ALERT_SEVERITIES, "warning"), SALT_LOW, true]];
    if (seconds === CYCLE_SECONDS) CycleControl.OperationalState = FINISHED;
  };

  const description = "A simulated dishwasher, whose cycle takes a minute.";
  return standardDevice({ name, model: "DW-14", description, location: "Kitchen", parts: [part], tick });
}

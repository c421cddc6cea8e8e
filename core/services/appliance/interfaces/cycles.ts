// Appliances that run a programme: washers, dishwashers, ovens and robots. Times are in seconds.
import { constant, reading, setting, silent, standard } from "./define.ts";

export const CycleControl = standard("Operation.CycleControl", {
  properties: {
    OperationalState: reading("y"),
    SupportedOperationalStates: constant("ay"),
    SupportedOperationalCommands: constant("ay"),
  },
  methods: { ExecuteOperationalCommand: { in: { command: "y" } } },
});

/** A description is a phase's number, its name and a sentence. */
const CYCLE_PHASE = {
  properties: { CyclePhase: reading("y"), SupportedCyclePhases: reading("ay") },
  methods: { GetVendorPhasesDescription: { in: { languageTag: "s" }, out: { phasesDescription: "a(yss)" } } },
} as const;

export const DishWashingCyclePhase = standard("Operation.DishWashingCyclePhase", CYCLE_PHASE);
export const LaundryCyclePhase = standard("Operation.LaundryCyclePhase", CYCLE_PHASE);
export const OvenCyclePhase = standard("Operation.OvenCyclePhase", CYCLE_PHASE);
export const RobotCleaningCyclePhase = standard("Operation.RobotCleaningCyclePhase", CYCLE_PHASE);

export const Timer = standard("Operation.Timer", {
  properties: {
    ReferenceTimer: silent("i"),
    TargetTimeToStart: reading("i"),
    TargetTimeToStop: reading("i"),
    EstimatedTimeToEnd: silent("i"),
    RunningTime: silent("i"),
    TargetDuration: reading("i"),
  },
  methods: {
    SetTargetTimeToStart: { in: { targetTimeToStart: "i" } },
    SetTargetTimeToStop: { in: { targetTimeToStop: "i" } },
  },
});

export const SoilLevel = standard("Operation.SoilLevel", {
  properties: { MaxLevel: reading("y"), TargetLevel: setting("y"), SelectableLevels: reading("ay") },
});

export const SpinSpeedLevel = standard("Operation.SpinSpeedLevel", {
  properties: { MaxLevel: constant("y"), TargetLevel: setting("y"), SelectableLevels: reading("ay") },
});

export const RepeatMode = standard("Operation.RepeatMode", { properties: { RepeatMode: setting("b") } });

export const HeatingZone = standard("Operation.HeatingZone", {
  properties: {
    NumberOfHeatingZones: reading("y"),
    MaxHeatingLevels: reading("ay"),
    HeatingLevels: reading("ay"),
  },
});

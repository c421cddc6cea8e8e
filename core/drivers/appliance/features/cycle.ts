// Appliances that run a programme.
import { SmartSpaces } from "../../../services/appliance/interfaces/index.ts";
import {
  codeOf,
  CYCLE_COMMANDS,
  CYCLE_STATES,
  DISHWASHER_PHASES,
  LAUNDRY_PHASES,
  OVEN_PHASES,
  ROBOT_PHASES,
  type Words,
} from "../../../services/appliance/interfaces/values.ts";
import { button, number, toggle } from "../../controls.ts";
import type { Members } from "../../driver-for.ts";
import { feature } from "../feature.ts";
import { enumerated, listOf, selectableLevel } from "../helpers.ts";
import { labelOfWord } from "../parts.ts";

const { CycleControl, LaundryCyclePhase, DishWashingCyclePhase, OvenCyclePhase, RobotCleaningCyclePhase } =
  SmartSpaces;

export const cycleState = feature(CycleControl, ({ property }) => [
  enumerated("cycleState", {
    label: "State",
    role: "cycleState",
    value: property("OperationalState"),
    supported: property("SupportedOperationalStates"),
    words: CYCLE_STATES,
    labels: { working: "Running", ready: "Ready to start", "delayed-start": "Waiting to start" },
  }),
]);

export const cycleCommands = feature(CycleControl, ({ property, method }, part) => {
  const { value: code, problem } = property("OperationalState");
  const state = code === undefined || problem ? undefined : (CYCLE_STATES as Words)[code];
  const canBeReady = listOf(property("SupportedOperationalStates")).includes(codeOf(CYCLE_STATES, "ready"));
  const isAllowed = {
    // Idle means that no programme is chosen, unless the appliance does not tell the two apart.
    start: state === "ready" || (state === "idle" && !canBeReady),
    pause: state === "working" || state === "delayed-start",
    resume: state === "paused",
    // It can be stopped even while its state is not known.
    stop: state !== "idle" && state !== "ready",
  };
  const supported = listOf(property("SupportedOperationalCommands"));
  return (["start", "pause", "resume", "stop"] as const).map((word) => {
    const command = codeOf(CYCLE_COMMANDS, word);
    const label = labelOfWord(word);
    const question = word === "start" || word === "resume" ? `${label} ${part.name}?` : undefined;
    const press = method("ExecuteOperationalCommand", { command });
    return (
      supported.includes(command) &&
      button(word, { label, role: word, question, available: isAllowed[word], press })
    );
  });
});

const PHASES = [
  { declaration: LaundryCyclePhase, subject: "laundry", words: LAUNDRY_PHASES },
  { declaration: DishWashingCyclePhase, subject: "dishwasher", words: DISHWASHER_PHASES },
  { declaration: OvenCyclePhase, subject: "oven", words: OVEN_PHASES },
  { declaration: RobotCleaningCyclePhase, subject: "cleaning", words: ROBOT_PHASES },
];

const PHASE_LABELS = {
  prewashing: "Pre-washing",
  "anti-creasing": "Anti-creasing",
  returning: "Returning to its station",
};

export const phases = PHASES.map(({ declaration, subject, words }) => {
  const makersPhases = ({ property }: Members<typeof declaration>): number[] =>
    listOf(property("SupportedCyclePhases")).filter((code) => !(code in words));
  return feature(
    declaration,
    ({ property, names }, part) => {
      const isOnlyOne = PHASES.filter((each) => part.get(each.declaration)).length === 1;
      const value = property("CyclePhase");
      const named = [...names]
        .filter(([, { label }]) => label)
        .map(([code, { label }]) => [code, label] as const);
      return [
        enumerated(isOnlyOne ? "phase" : `${subject}Phase`, {
          label: isOnlyOne ? "Phase" : labelOfWord(`${subject} phase`),
          role: "cyclePhase",
          description: names.get(value.value ?? "")?.description || undefined,
          value,
          supported: property("SupportedCyclePhases"),
          words,
          labels: { ...Object.fromEntries(named), ...PHASE_LABELS },
        }),
      ];
    },
    {
      names: {
        edition: (members) => makersPhases(members).join(),
        async read({ proxy }, languageTag) {
          const { phasesDescription } = await proxy.methods.GetVendorPhasesDescription({ languageTag });
          const unnamed = phasesDescription.filter(([code]) => !(code in words));
          return new Map(unnamed.map(([code, label, description]) => [code, { label, description }]));
        },
      },
    },
  );
});

export const temperatureLevel = feature(SmartSpaces.TargetTemperatureLevel, ({ property }) => [
  property("MaxLevel").value !== 0 &&
    selectableLevel("temperatureLevel", {
      label: "Temperature level",
      value: property("TargetLevel"),
      levels: property("SelectableTemperatureLevels"),
    }),
]);

export const spinSpeed = feature(SmartSpaces.SpinSpeedLevel, ({ property }) => [
  property("MaxLevel").value !== 0 &&
    selectableLevel("spinSpeed", {
      label: "Spin speed level",
      value: property("TargetLevel"),
      levels: property("SelectableLevels"),
    }),
]);

export const soilLevel = feature(SmartSpaces.SoilLevel, ({ property }) => [
  property("MaxLevel").value !== 0 &&
    selectableLevel("soilLevel", {
      label: "Soil level",
      value: property("TargetLevel"),
      levels: property("SelectableLevels"),
    }),
]);

export const repeat = feature(SmartSpaces.RepeatMode, ({ property }) => [
  toggle("repeat", { label: "Repeat", value: property("RepeatMode") }),
]);

export const heatingZones = feature(SmartSpaces.HeatingZone, ({ property }) => {
  const { value: levels, problem } = property("HeatingLevels");
  const length = property("NumberOfHeatingZones").value ?? 0;
  return Array.from({ length }, (_, index) =>
    number(`zone${index + 1}`, {
      label: `Zone ${index + 1}`,
      value: { value: levels?.[index], problem },
      min: 0,
      max: property("MaxHeatingLevels").value?.[index],
      step: 1,
    }),
  );
});

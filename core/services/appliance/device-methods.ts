// What the standard says of each method: when it is refused, and which values follow from it.
import type { InOf, MethodName } from "../../rpc/interface.ts";
import { oneOf } from "./device-limits.ts";
import type { ApplianceValues } from "./device-setup.ts";
import { applianceError } from "./interfaces/errors.ts";
import type { SmartSpaces, SmartSpacesName } from "./interfaces/index.ts";
import { codeOf, CYCLE_COMMANDS, CYCLE_STATES, type Words } from "./interfaces/values.ts";

/** A part surely has the method's own interface, and may have any other. */
type PartValues<N extends SmartSpacesName> = ApplianceValues<N> & Partial<ApplianceValues<SmartSpacesName>>;

export interface MethodRule<Args, Values> {
  /** Throws to refuse the call, before the maker's handler hears of it. */
  check?(args: Args, values: Values): void;
  /** Runs after the handler has succeeded. `before` holds the values from before the handler. */
  apply?(args: Args, values: Values, before: Values): void;
}

type MethodRules = {
  readonly [N in SmartSpacesName]?: {
    readonly [M in MethodName<(typeof SmartSpaces)[N]>]?: MethodRule<
      InOf<(typeof SmartSpaces)[N], M>,
      PartValues<N>
    >;
  };
};

type CycleState = (typeof CYCLE_STATES)[keyof typeof CYCLE_STATES];

const IDLE = codeOf(CYCLE_STATES, "idle");
const READY = codeOf(CYCLE_STATES, "ready");

/** The states in which each command is taken. It leads to the first state of `to` that the appliance has. */
const TRANSITIONS: Readonly<Record<string, { from: CycleState[]; to: CycleState[] }>> = {
  start: { from: ["ready", "idle"], to: ["working"] },
  stop: { from: ["working", "delayed-start", "paused", "finished"], to: ["ready", "idle"] },
  pause: { from: ["working", "delayed-start"], to: ["paused"] },
  resume: { from: ["paused"], to: ["working"] },
};

function transitionOf(command: number): { from: number[]; to: number[] } {
  const { from = [], to = [] } = TRANSITIONS[(CYCLE_COMMANDS as Words)[command] ?? ""] ?? {};
  const codes = (states: CycleState[]) => states.map((state) => codeOf(CYCLE_STATES, state));
  return { from: codes(from), to: codes(to) };
}

const switching = (isOn: boolean): MethodRule<unknown, PartValues<never>> => ({
  apply(_, { OnOffStatus }) {
    if (OnOffStatus) OnOffStatus.IsOn = isOn;
  },
});

const locking = (isLocked: boolean): MethodRule<unknown, PartValues<never>> => ({
  apply(_, { LockedStatus }) {
    if (LockedStatus) LockedStatus.IsLocked = isLocked;
  },
});

/** An alert that has been acknowledged stays, for as long as its cause does. */
function acknowledge({ Alerts }: PartValues<"Alerts">, isMeant: (code: number) => boolean): void {
  Alerts.Alerts = Alerts.Alerts.map(([severity, code, waits]) => [severity, code, waits && !isMeant(code)]);
}

export const METHOD_RULES: MethodRules = {
  OnControl: { SwitchOn: switching(true) },
  OffControl: { SwitchOff: switching(false) },
  LockControl: { Lock: locking(true) },
  UnlockControl: { Unlock: locking(false) },
  EnergyUsage: {
    ResetCumulativeEnergy: {
      apply(_, { EnergyUsage }) {
        EnergyUsage.CumulativeEnergy = 0;
      },
    },
  },
  Alerts: {
    AcknowledgeAlert: { apply: ({ alertCode }, values) => acknowledge(values, (code) => code === alertCode) },
    AcknowledgeAllAlerts: { apply: (_, values) => acknowledge(values, () => true) },
  },
  Timer: {
    SetTargetTimeToStart: {
      apply({ targetTimeToStart }, { Timer }) {
        Timer.TargetTimeToStart = targetTimeToStart;
      },
    },
    SetTargetTimeToStop: {
      apply({ targetTimeToStop }, { Timer }) {
        Timer.TargetTimeToStop = targetTimeToStop;
      },
    },
  },
  CycleControl: {
    ExecuteOperationalCommand: {
      check({ command }, { CycleControl }) {
        oneOf(command, CycleControl.SupportedOperationalCommands);
        const { OperationalState, SupportedOperationalStates } = CycleControl;
        // Idle means that no programme is chosen, unless the appliance does not tell that from being ready.
        const lacksProgramme = OperationalState === IDLE && SupportedOperationalStates.includes(READY);
        const isTaken = transitionOf(command).from.includes(OperationalState) && !lacksProgramme;
        if (!isTaken) throw applianceError("NotAcceptableDueToInternalState");
      },
      apply({ command }, { CycleControl }, before) {
        // The handler has chosen another state, such as a delayed start.
        if (CycleControl.OperationalState !== before.CycleControl.OperationalState) return;
        const isSupported = (state: number) => CycleControl.SupportedOperationalStates.includes(state);
        CycleControl.OperationalState =
          transitionOf(command).to.find(isSupported) ?? CycleControl.OperationalState;
      },
    },
  },
};

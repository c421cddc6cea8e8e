// What a maker writes for each standard interface. The types derive from the declarations.
import type {
  AccessOf,
  Awaitable,
  InOf,
  MethodName,
  OutOf,
  PropertyName,
  PropertyValueOf,
} from "../../rpc/interface.ts";
import type { Text } from "../control-panel/widgets.ts";
import type { SmartSpaces, SmartSpacesName } from "./interfaces/index.ts";
import { NOT_SUPPORTED, TIME_NOT_SUPPORTED } from "./interfaces/values.ts";

/** The properties that a maker may leave out, in whichever interface has them. */
export const DEFAULT_VALUES = {
  Version: 1,
  Precision: 0.1,
  UpdateMinTime: 1_000,
  StepValue: 1,
  SelectableHumidityLevels: [],
  AutoMode: NOT_SUPPORTED,
  HorizontalAutoMode: NOT_SUPPORTED,
  VerticalAutoMode: NOT_SUPPORTED,
  ReferenceTimer: 0,
  TargetTimeToStart: TIME_NOT_SUPPORTED,
  TargetTimeToStop: TIME_NOT_SUPPORTED,
  EstimatedTimeToEnd: TIME_NOT_SUPPORTED,
  RunningTime: TIME_NOT_SUPPORTED,
  TargetDuration: TIME_NOT_SUPPORTED,
  Alerts: [],
} as const;

type DescribingMethod = "GetAlertCodesDescription" | "GetVendorPhasesDescription";

/** These need no hardware, or are refused without a handler. */
export const OPTIONAL_METHODS = [
  "AcknowledgeAlert",
  "AcknowledgeAllAlerts",
  "ResetCumulativeEnergy",
  "SetTargetTimeToStart",
  "SetTargetTimeToStop",
] as const;

/** Lists are replaced and never changed in place. Those of bytes are plain lists too. */
type Plain<T> = T extends Uint8Array
  ? readonly number[]
  : T extends (infer Item)[]
    ? readonly Readonly<Item>[]
    : T;

type Values<I> = { [P in PropertyName<I>]: Plain<PropertyValueOf<I, P>> };

type Setters<I> = {
  [P in PropertyName<I> as AccessOf<I, P> extends "readwrite" ? `set${P}` : never]?: (
    value: PropertyValueOf<I, P>,
  ) => Awaitable<void>;
};

type Methods<I> = {
  [M in Exclude<MethodName<I>, DescribingMethod>]: (
    args: InOf<I, M>,
  ) => Awaitable<keyof OutOf<I, M> extends never ? void : OutOf<I, M>>;
};

interface Descriptions {
  /** The words for the maker's own alerts or phases, by their numbers. */
  descriptions?: Readonly<Record<number, Text>>;
}

type WithOptional<T, K> = Omit<T, K & keyof T> & Partial<Pick<T, K & keyof T>>;

type Setup<I> = WithOptional<Values<I>, keyof typeof DEFAULT_VALUES> &
  WithOptional<Methods<I>, (typeof OPTIONAL_METHODS)[number]> &
  Setters<I> &
  (MethodName<I> & DescribingMethod extends never ? unknown : Descriptions);

/** Each interface's first values, and the handlers that drive the hardware. */
export type ApplianceSetup<N extends SmartSpacesName> = { [K in N]: Setup<(typeof SmartSpaces)[K]> };

export type ApplianceValues<N extends SmartSpacesName> = {
  readonly [K in N]: Values<(typeof SmartSpaces)[K]>;
};

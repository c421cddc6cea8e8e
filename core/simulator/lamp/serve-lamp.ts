import { statusError } from "../../base/errors.ts";
import type { Bus } from "../../bus/bus.ts";
import type { SimulatedLamp } from "./simulated-lamp.ts";
import {
  LAMP_PATH,
  LampDetails,
  LampParameters,
  LampService,
  LampState,
  Response,
} from "../../services/lamp/interfaces.ts";
import { decodeFields, type RawLight } from "../../services/lamp/light.ts";

const ANNOUNCED = { announced: true };
const VERSION = { Version: { get: () => 1 } };

type Getters<T> = { [K in keyof T]: { get(): T[K] } };

function constants<T extends object>(values: T): Getters<T> {
  const entries = Object.entries(values).map(([name, value]) => [name, { get: (): unknown => value }]);
  return Object.fromEntries(entries) as Getters<T>;
}

/** Serves the four lamp interfaces. Effects start at once, whatever time they name. */
export function serveLamp(bus: Bus, bulb: SimulatedLamp): void {
  const state = serveState(bus, bulb);
  bus.export(LAMP_PATH, LampDetails, { properties: constants(bulb.details) }, ANNOUNCED);
  const parameters = {
    ...VERSION,
    Energy_Usage_Milliwatts: { get: () => bulb.milliwatts },
    Brightness_Lumens: { get: () => bulb.lumens },
  };
  bus.export(LAMP_PATH, LampParameters, { properties: parameters }, ANNOUNCED);
  bus.export(
    LAMP_PATH,
    LampService,
    {
      methods: {
        ClearLampFault: ({ fault }) => ({
          code: bulb.faults.delete(fault) ? Response.ok : Response.unknown,
          cleared: fault,
        }),
      },
      properties: {
        ...VERSION,
        LampServiceVersion: { get: () => 1 },
        LampFaults: { get: () => [...bulb.faults] },
      },
    },
    ANNOUNCED,
  );

  const stopSignalling = bulb.changed.on(() =>
    state.emit("LampStateChanged", { lampId: bulb.details.LampID }, { sessionId: "hosted" }),
  );
  bus.closed.on(() => {
    stopSignalling();
    bulb.halt();
  });
}

function serveState(bus: Bus, bulb: SimulatedLamp) {
  const field = <K extends keyof RawLight>(name: K) => ({
    get: () => bulb.state[name],
    set(value: RawLight[K]): void {
      if (bulb.transition({ [name]: value }, 0) !== Response.ok) throw statusError("ER_FAIL");
    },
  });
  return bus.export(
    LAMP_PATH,
    LampState,
    {
      methods: {
        TransitionLampState({ state, fadeMs }) {
          const to = decodeFields(state);
          return { code: to ? bulb.transition(to, fadeMs) : Response.invalidField };
        },
        ApplyPulseEffect({ periodMs, pulseMs, count, ...states }) {
          const [from, to] = [states.from, states.to].map(decodeFields);
          return {
            code: from && to ? bulb.pulse(from, to, { periodMs, pulseMs, count }) : Response.invalidField,
          };
        },
      },
      properties: {
        ...VERSION,
        OnOff: field("OnOff"),
        Hue: field("Hue"),
        Saturation: field("Saturation"),
        ColorTemp: field("ColorTemp"),
        Brightness: field("Brightness"),
      },
    },
    ANNOUNCED,
  );
}

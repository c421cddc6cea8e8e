// An appliance with only its maker's interface: no driver knows it, and it has no control panel.
import type { Bus } from "../bus/bus.ts";
import type { ExportedObject } from "../bus/exported-object.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import { defineInterface } from "../rpc/interface.ts";
import { commonFields } from "../services/about/announce.ts";
import { serviceError } from "../services/common.ts";
import { eachSecond } from "./each-second.ts";
import { COFFEE_ICON } from "./icons.ts";

const STRENGTHS = { Mild: 0, Regular: 1, Strong: 2 };
const CUP_SIZES = { min: 30, max: 250 };

/** `State` and `BoilerTemp`, which is in tenths of a degree, are left unexplained for a profile to refine. */
const CoffeeMachine = defineInterface("com.example.Fennwick.CoffeeMachine", {
  description: "A coffee machine",
  properties: {
    State: { type: "y", access: "read", emitsChanged: true },
    BoilerTemp: { type: "n", access: "read", emitsChanged: true },
    WaterLevel: { type: "y", access: "read", emitsChanged: true, unit: "percent", min: 0, max: 100 },
    Strength: { type: "y", access: "readwrite", emitsChanged: true, enum: STRENGTHS },
    CupSize: {
      type: "q",
      access: "readwrite",
      emitsChanged: true,
      description: "How much water goes into each cup.",
      unit: "ml",
      ...CUP_SIZES,
    },
    CupWarmer: { type: "b", access: "readwrite", emitsChanged: true },
  },
  methods: {
    Rinse: { description: "Rinse the spout" },
    Brew: { in: { cups: "y" }, inAnnotations: { cups: { min: 1, max: 2 } } },
  },
  signals: { CoffeeReady: { description: "The coffee is ready", args: { cups: "y" } } },
});

const State = { ready: 1, brewing: 2, rinsing: 3 };
const SECONDS_FOR_A_CUP = 5;
const RINSE_SECONDS = 3;
const TO_ALL = { sessionId: "hosted" } as const;

class Machine {
  #values = {
    State: State.ready,
    BoilerTemp: 925,
    WaterLevel: 80,
    Strength: 1,
    CupSize: 120,
    CupWarmer: false,
  };
  #object: ExportedObject<typeof CoffeeMachine> | undefined;
  #job = { cups: 0, secondsLeft: 0 };

  serve(bus: Bus): void {
    const implementation = {
      properties: {
        State: { get: () => this.#values.State },
        BoilerTemp: { get: () => this.#values.BoilerTemp },
        WaterLevel: { get: () => this.#values.WaterLevel },
        Strength: {
          get: () => this.#values.Strength,
          set: (value: number) =>
            this.#change({ Strength: inRange(value, STRENGTHS.Mild, STRENGTHS.Strong) }),
        },
        CupSize: {
          get: () => this.#values.CupSize,
          set: (value: number) => this.#change({ CupSize: inRange(value, CUP_SIZES.min, CUP_SIZES.max) }),
        },
        CupWarmer: {
          get: () => this.#values.CupWarmer,
          set: (value: boolean) => this.#change({ CupWarmer: value }),
        },
      },
      methods: {
        Rinse: () => this.#begin(State.rinsing, 0, RINSE_SECONDS),
        Brew: ({ cups }: { cups: number }) =>
          this.#begin(State.brewing, inRange(cups, 1, 2), cups * SECONDS_FOR_A_CUP),
      },
    };
    this.#object = bus.export("/CoffeeMachine", CoffeeMachine, implementation, { announced: true });
  }

  tick(second: number): void {
    this.#change({ BoilerTemp: Math.round(925 + 15 * Math.sin(second / 9)) });
    if (this.#values.State === State.ready) return;
    this.#job.secondsLeft -= 1;
    if (this.#job.secondsLeft > 0) return;
    const { cups } = this.#job;
    const left = this.#values.WaterLevel - 2 - 10 * cups;
    // Someone fills the tank before it is empty.
    this.#change({ State: State.ready, WaterLevel: left > 0 ? left : 100 });
    if (cups > 0) this.#object?.emit("CoffeeReady", { cups }, TO_ALL);
  }

  #begin(state: number, cups: number, secondsLeft: number): void {
    if (this.#values.State !== State.ready) throw serviceError("InvalidState", "The machine is busy");
    this.#job = { cups, secondsLeft };
    this.#change({ State: state });
  }

  #change(values: Parameters<ExportedObject<typeof CoffeeMachine>["emitChanged"]>[0]): void {
    Object.assign(this.#values, values);
    this.#object?.emitChanged(values, TO_ALL);
  }
}

function inRange(value: number, min: number, max: number): number {
  if (value < min || value > max) throw serviceError("OutOfRange", `It must be from ${min} to ${max}`);
  return value;
}

export function coffeeMachine(name = "Coffee Machine"): DeviceSpec {
  const machine = new Machine();
  const about = {
    ...commonFields("CM-200", name),
    Manufacturer: "Fennwick",
    DeviceName: { en: name },
    AppName: "Coffee Machine",
    Description: "A simulated coffee machine, with only its maker's own interface.",
  };
  return {
    icon: COFFEE_ICON,
    fields: { languages: ["en"], about },
    extend: (bus) => machine.serve(bus),
    run: eachSecond((second) => machine.tick(second)),
  };
}

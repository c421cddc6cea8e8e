import { button, event, number } from "../drivers/controls.ts";
import { driverFor } from "../drivers/driver-for.ts";
import { Kettle } from "./kettle.ts";

export const kettleDriver = driverFor(Kettle, ({ property, method, signal }) => [
  number("targetTemperature", {
    label: "Target temperature",
    value: property("Target"),
    unit: "°C",
    min: 40,
    max: 100,
    step: 5,
  }),
  button("brew", {
    label: "Brew tea",
    question: "Is there water in the kettle?",
    press: method("Brew", { steps: [["steep", 180]], options: new Map() }),
  }),
  event("whistled", { label: "Whistled", value: signal("Whistled") }),
]);

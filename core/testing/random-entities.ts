// Entities as odd devices and careless profiles make them.
import fc from "fast-check";
import type { Entity } from "../drivers/entity.ts";

const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 4 });
const orNull = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 5 });
const mostly = fc.constantFrom(true, true, true, true, false);

const text = fc.oneof(
  fc.constantFrom(
    "",
    " ",
    "None",
    "unknown",
    "Eco",
    "Eco",
    "Eco (2)",
    "{{ 1/0 }}",
    "a/#/+",
    "b'x'",
    "é😀".repeat(200),
  ),
  fc.string({ unit: "binary", maxLength: 8 }),
);
const numeric = fc.constantFrom(-40, 0, 1e-7, 0.5, 1, 4, 21.3, 100, 2700, 6500, 4e9, 1e21);
const unit = maybe(
  fc.constantFrom("", "°C", "°C", "°F", "K", "%", "W", "kWh", "s", "days", "µg/m³", "ppm", "{{ u }}"),
);

const optionsOf = (values: fc.Arbitrary<string | number | boolean>) =>
  fc.uniqueArray(fc.record({ value: values, label: text }), {
    maxLength: 5,
    selector: ({ value }) => String(value),
  });
const choiceOf = (values: fc.Arbitrary<string | number | boolean>) =>
  fc.record({ type: fc.constant("choice"), value: orNull(values), options: optionsOf(values), unit });
const plain = <T>(type: string, value: fc.Arbitrary<T>) =>
  fc.record({ type: fc.constant(type), value: orNull(value) });
const words = (list: string) => fc.constantFrom<string | number>(...list.split(" "), 200);

const toggle = plain("switch", fc.boolean());
const color = plain("color", fc.constantFrom("#ffffff", "#ff8800"));
const button = fc.record({
  type: fc.constant("button"),
  value: fc.constant(null),
  options: fc.option(optionsOf(fc.oneof(numeric, text)), { nil: undefined, freq: 2 }),
});
const number = fc.record({
  type: fc.constant("number"),
  value: orNull(numeric),
  min: maybe(numeric),
  max: maybe(numeric),
  step: maybe(numeric.filter((step) => step > 0)),
  unit,
});
/** A profile may turn a number into a choice. */
const level = (usual: object) =>
  fc.oneof(
    number,
    number.map((each) => ({ ...each, ...usual })),
    choiceOf(numeric),
  );

const BY_ROLE = {
  power: toggle,
  brightness: level({ unit: "%", min: 0, max: 100, step: 1 }),
  color,
  colorTemperature: level({ unit: "K", min: 2200, max: 6500, step: 1 }),
  targetTemperature: level({ unit: "°C", min: 5, max: 30, step: 0.5 }),
  currentTemperature: level({ unit: "°C" }),
  currentHumidity: level({ unit: "%" }),
  climateMode: choiceOf(words("off heat cool auto auxiliary-heat dry continuous-dry")),
  climateState: choiceOf(words("idle heating waiting-to-cool")),
  fanSpeed: level({ min: 1, max: 4, step: 1 }),
  energyUse: level({ unit: "kWh" }),
  locked: toggle,
  lock: button,
  unlock: button,
  closed: toggle,
};

const ofAnyType = fc.oneof(
  toggle,
  number,
  color,
  button,
  choiceOf(fc.oneof(numeric, text, fc.boolean())),
  plain("text", text),
  plain("date", fc.constantFrom("2016-05-17", "0000-00-00", "2016-02-30")),
  plain("time", fc.constantFrom("18:30:00", "99:99:99")),
  plain("event", fc.constant(null)),
);

const withCommonFields = (own: fc.Arbitrary<object>, key: fc.Arbitrary<string>) =>
  fc
    .tuple(own, fc.record({ key, label: text, group: maybe(text), writable: mostly, available: mostly }))
    .map(([fields, common]) => ({ ...common, ...fields }));

const part = fc
  .tuple(
    fc.constantFrom("", "left."),
    fc.constantFrom(undefined, "lamp", "thermostat", "air-conditioner", "other"),
    fc.tuple(
      ...Object.entries(BY_ROLE).map(([role, own]) =>
        maybe(withCommonFields(own, fc.constant(role)).map((entity) => ({ ...entity, role }))),
      ),
    ),
  )
  .map(([prefix, appliance, entities]) =>
    entities.flatMap((entity) => (entity ? { ...entity, appliance, key: prefix + entity.key } : [])),
  );

const key = fc.oneof(text, fc.constantFrom("info", "availability", "climate", "a.b", "a-b", "a_b"));

export const randomEntities = fc
  .tuple(part, fc.array(withCommonFields(ofAnyType, key), { maxLength: 8 }))
  .map((lists) => [...new Map(lists.flat().map((entity) => [entity.key, entity])).values()] as Entity[]);

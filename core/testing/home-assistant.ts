// What Home Assistant 2025.6 takes from a broker without a complaint. It is stricter: an unknown option is an error.
import assert from "node:assert";
import * as z from "zod";

const topic = z.string().regex(/^[^#+\p{Cc}]+$/u);
const word = z.string().min(1);
const unique = <T extends z.ZodType>(item: T) =>
  z.array(item).refine((list) => list.length > 0 && new Set(list).size === list.length, "empty, or repeats");
const options = unique(
  z
    .string()
    .max(255)
    .regex(/^(?!(none|unknown|unavailable)$)\S(.*\S)?$/i),
);
const CLIMATE_FIELDS = "mode action temperature current_temperature current_humidity fan_mode".split(" ");

/** Each of these was run in Home Assistant. As there are no others, none holds a device's text. */
const template = z.enum([
  "{{ value_json | default(None) }}",
  "{{ value | tojson }}",
  "{{ (value_json | default(None) | string)[:255] }}",
  "{{ value_json[:255] if value_json is string else '' }}",
  "{{ value_json if value_json is string and as_datetime(value_json, None) else None }}",
  "{% if value_json is mapping %}{{ {'event_type': 'occurred', 'args': value_json.args} | tojson }}{% endif %}",
  "{% if value_json is mapping %}{{ dict(value_json, event_type=value_json.type) | tojson }}{% endif %}",
  ...CLIMATE_FIELDS.map((field) => `{{ (value_json | default({})).get('${field}') }}`),
]);

const UNITS: Readonly<Record<string, string>> = {
  battery: "%",
  carbon_dioxide: "ppm",
  carbon_monoxide: "ppm",
  current: "A mA",
  duration: "d h min s ms µs",
  energy: "J kJ MJ GJ mWh Wh kWh MWh GWh TWh cal kcal Mcal Gcal",
  humidity: "%",
  illuminance: "lx",
  pm10: "µg/m³",
  pm25: "µg/m³",
  power: "mW W kW MW GW TW",
  temperature: "°C °F K",
  volatile_organic_compounds: "µg/m³ mg/m³",
  voltage: "µV mV V kV MV",
};
const measure = { device_class: z.enum(Object.keys(UNITS)).optional(), unit_of_measurement: word.optional() };
const fitsClass = (config: { device_class?: string; unit_of_measurement?: string }) =>
  !config.device_class || UNITS[config.device_class]?.split(" ").includes(config.unit_of_measurement ?? "");

const base = z.strictObject({
  name: word.nullable(),
  unique_id: word,
  origin: z.strictObject({ name: word }),
  device: z.strictObject({
    identifiers: unique(word),
    name: z.string(),
    ...z.object({ manufacturer: word, model: word, sw_version: word }).partial().shape,
    ...z.object({ suggested_area: word, via_device: word }).partial().shape,
  }),
  availability: z.array(z.strictObject({ topic })).optional(),
  availability_mode: z.literal("all"),
  entity_category: z.literal("diagnostic").optional(),
});
const reading = base.extend({ state_topic: topic, value_template: template.optional() });
const control = reading.extend({ command_topic: topic });
const onOff = { payload_on: word, payload_off: word };
const binaryClasses = "battery_charging connectivity door lock moisture motion power smoke window".split(" ");

const climateTopics = [
  ...[
    "mode_state",
    "action",
    "temperature_state",
    "current_temperature",
    "current_humidity",
    "fan_mode_state",
  ].flatMap((name) => [
    [`${name}_topic`, topic.optional()] as const,
    [`${name}_template`, template.optional()] as const,
  ]),
  ...["mode", "power", "temperature", "fan_mode"].map(
    (name) => [`${name}_command_topic`, topic.optional()] as const,
  ),
];

const SCHEMAS: Readonly<Record<string, z.ZodType>> = {
  binary_sensor: reading.extend({ ...onOff, device_class: z.enum(binaryClasses).optional() }),
  button: base.extend({ command_topic: topic, payload_press: word }),
  climate: base.extend({
    ...Object.fromEntries(climateTopics),
    modes: unique(z.enum(["off", "auto", "heat", "cool", "dry", "fan_only", "heat_cool"])),
    fan_modes: unique(word).optional(),
    temperature_unit: z.enum(["C", "F"]).optional(),
    ...z.object({ min_temp: z.number(), max_temp: z.number(), temp_step: z.number().positive() }).partial()
      .shape,
  }),
  event: reading.extend({ event_types: unique(word) }),
  light: control.extend({
    schema: z.literal("json"),
    supported_color_modes: unique(z.enum(["rgb", "color_temp"])).or(
      z.tuple([z.enum(["onoff", "brightness"])]),
    ),
    ...{
      brightness: z.boolean(),
      color_temp_kelvin: z.boolean(),
      flash: z.boolean(),
      transition: z.boolean(),
    },
    brightness_scale: z.int().positive(),
    ...z.object({ min_kelvin: z.int().positive(), max_kelvin: z.int().positive() }).partial().shape,
  }),
  lock: control.extend({ state_locked: word, state_unlocked: word }),
  notify: base.extend({ command_topic: topic, command_template: template }),
  number: control
    .extend({
      min: z.number(),
      max: z.number(),
      step: z.number().min(0.001),
      mode: z.enum(["auto", "box"]),
      ...measure,
    })
    .refine((config) => config.min <= config.max && fitsClass(config)),
  scene: base.extend({ command_topic: topic, payload_on: word }),
  select: control.extend({ options }),
  sensor: z.union([
    reading.extend({ device_class: z.literal("enum"), options }),
    reading.extend({ device_class: z.literal("date") }),
    reading
      .extend({ ...measure, state_class: z.enum(["measurement", "total_increasing"]).optional() })
      .refine(fitsClass)
      .refine(
        ({ device_class, state_class }) =>
          !state_class || (device_class === "energy") === (state_class !== "measurement"),
      ),
  ]),
  switch: control.extend({
    ...onOff,
    state_on: word,
    state_off: word,
    device_class: z.literal("outlet").optional(),
  }),
  text: control.extend({
    command_template: template,
    pattern: word.optional(),
    mode: z.literal("password").optional(),
  }),
};

type Config = Record<string, unknown>;

const among = (list: unknown) => z.enum(list as string[]);
const temperature = z.number().nullish();
const channel = z.int().min(0).max(255);

/** For a topic that Home Assistant reads without a template, or as one JSON object. */
function stateSchema(platform: string, config: Config): z.ZodType {
  const unknown = z.literal("None");
  switch (platform) {
    case "number":
      return unknown.or(z.coerce.number().min(Number(config.min)).max(Number(config.max)));
    case "light":
      return z.strictObject({
        state: z.enum(["ON", "OFF"]).nullable(),
        brightness: z.number().min(1).max(Number(config.brightness_scale)).optional(),
        color_mode: among(config.supported_color_modes).optional(),
        color: z.strictObject({ r: channel, g: channel, b: channel }).optional(),
        color_temp: z.int().optional(),
      });
    case "climate":
      return z.strictObject({
        mode: among(config.modes).nullable(),
        action: z.enum(["off", "idle", "heating", "cooling"]).nullish(),
        fan_mode: among(config.fan_modes ?? []).nullish(),
        ...{ temperature, current_temperature: temperature, current_humidity: temperature },
      });
    default:
      return unknown.or(among(config.options));
  }
}

export interface Discovered {
  readonly topic: string;
  readonly platform: string;
  readonly config: Config;
  /** Undefined if its topic is not among the messages. */
  readonly state: unknown;
}

/** The entities in some retained messages. It throws at one that Home Assistant would refuse, or log. */
export function discover(
  retained: ReadonlyMap<string, string>,
  discoveryPrefix = "homeassistant",
): Discovered[] {
  const configs = [...retained].filter(([each]) => each.startsWith(`${discoveryPrefix}/`));
  const found = configs.map(([each, payload]) => {
    const platform = /^\/(\w+)\/[\w-]+\/[\w-]+\/config$/.exec(each.slice(discoveryPrefix.length))?.[1] ?? "";
    const schema = SCHEMAS[platform];
    assert(schema, `Home Assistant does not read ${each}`);
    const config = schema.parse(JSON.parse(payload)) as Config;
    const text = retained.get(String(config.state_topic ?? config.mode_state_topic));
    if (text === undefined || config.value_template) return { topic: each, platform, config, state: text };
    const shown: unknown = platform === "light" || platform === "climate" ? JSON.parse(text) : text;
    return { topic: each, platform, config, state: stateSchema(platform, config).parse(shown) };
  });
  const ids = new Set(found.map(({ config }) => config.unique_id));
  assert.equal(ids.size, found.length, "Two entities have one unique id");
  return found;
}

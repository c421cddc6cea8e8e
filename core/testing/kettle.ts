import { BusError } from "../base/errors.ts";
import type { Bus } from "../bus/bus.ts";
import type { ExportedObject } from "../bus/exported-object.ts";
import { defineInterface } from "../rpc/interface.ts";
import { DescribedIntrospectable } from "../rpc/introspection.ts";
import { commonFields } from "../services/about/announce.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import { variant, type Value, type Variant } from "../wire/values.ts";

export const Kettle = defineInterface("com.example.Kettle", {
  properties: {
    Target: { type: "y", access: "readwrite", emitsChanged: true },
    Boils: { type: "t", access: "read" },
    Extras: { type: "a{sv}", access: "readwrite", emitsChanged: "invalidates" },
  },
  methods: {
    Brew: { in: { steps: "a(sq)", options: "a{sv}" }, out: { seconds: "u" } },
    Echo: { in: { value: "v" }, out: { value: "v" } },
  },
  signals: { Whistled: { args: { pitch: "q" } }, Empty: { sessionless: true } },
});

const Service = defineInterface("com.example.Service", {
  secure: true,
  methods: { Descale: { out: { minutes: "y" } } },
  properties: { Serial: { type: "s", access: "read" } },
});

const DESCRIBED = `<!DOCTYPE node PUBLIC "-//allseen//DTD ALLJOYN Object Introspection 1.1//EN"
  "http://www.allseen.org/alljoyn/introspect-1.1.dtd">
<node><description>The kettle</description>
  <interface name="com.example.Kettle"><description>Heats water &amp; keeps it warm</description>
    <property name="Target" type="y" access="readwrite"><description>In degrees Celsius</description></property>
    <method name="Brew"><description>Runs a programme</description>
      <annotation name="com.example.Unknown" value="1"/>
      <arg name="seconds" type="u" direction="out"><description>How long it takes</description></arg>
      <arg name="steps" type="a(sq)" direction="in"><description>Each with its seconds</description></arg>
      <arg name="options" type="a{sv}"/>
    </method>
  </interface>
</node>`;

/** An appliance with only its maker's own interfaces, for tests of the inspector. */
export function kettle(name = "Kettle", describe: () => string | Promise<string> = () => DESCRIBED) {
  const state = {
    target: 80,
    boils: 2n ** 60n,
    extras: new Map<string, Variant>([["tone", variant("q", 440)]]),
    received: [] as Value[],
    object: undefined as ExportedObject<typeof Kettle> | undefined,
  };
  const toAll = { sessionId: "hosted" } as const;
  const extend = (bus: Bus): void => {
    const object: ExportedObject<typeof Kettle> = bus.export(
      "/kettle",
      Kettle,
      {
        methods: {
          Brew({ steps, options }) {
            if (steps.length === 0) throw new BusError("com.example.NoSteps", "Nothing to do");
            state.received.push(steps, options);
            state.boils++;
            object.emit("Whistled", { pitch: 880 }, toAll);
            return { seconds: steps.reduce((sum, [, seconds]) => sum + seconds, 0) };
          },
          Echo: ({ value }) => {
            state.received.push(value);
            return { value };
          },
        },
        properties: {
          Target: {
            get: () => state.target,
            set: (next) => {
              state.target = next;
              object.emitChanged({ Target: next }, toAll);
            },
          },
          Boils: { get: () => state.boils },
          Extras: {
            get: () => state.extras,
            set: (next) => {
              state.extras = next;
              object.emitChanged({ Extras: next }, toAll);
            },
          },
        },
      },
      { announced: true },
    );
    state.object = object;
    bus.export("/kettle", DescribedIntrospectable, {
      methods: {
        // The device crashes here, as a thin device may.
        GetDescriptionLanguages: () => {
          bus.close();
          return { languageTags: [] };
        },
        IntrospectWithDescription: async () => ({ data: await describe() }),
      },
    });
    bus.export("/kettle/base/service", Service, {
      methods: { Descale: () => ({ minutes: 20 }) },
      properties: { Serial: { get: () => "K-1" } },
    });
  };
  const about = {
    ...commonFields("K-1", name),
    DeviceName: { en: name },
    AppName: "Kettle",
    Description: "A kettle",
  };
  const spec: DeviceSpec = { security: {}, extend, fields: { languages: ["en"], about } };
  return { spec, state };
}

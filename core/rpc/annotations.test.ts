import fc from "fast-check";
import { expect, test } from "vitest";
import { assertFailsCleanly, damaged, QUICK } from "../testing/fuzz.ts";
import { defineInterface } from "./interface.ts";
import { parseIntrospectionXml, toIntrospectionXml } from "./introspection.ts";

const xmlOf = (declaration) => toIntrospectionXml({ interfaces: [declaration], children: [] });
const parsed = (xml) => parseIntrospectionXml(xml).interfaces[0];
const note = (name, value) => `<annotation name="org.alljoyn.Bus.${name}" value="${value}"/>`;

const Heater = defineInterface("a.Heater", {
  description: "Heats",
  properties: {
    Target: {
      type: "n",
      access: "readwrite",
      unit: "degrees Celsius",
      min: 0,
      max: 300,
      default: 0,
      displayHint: "d-1",
    },
    Modes: { type: "ay", access: "read", enum: { Off: 0, On: 1 }, enumName: "Mode" },
  },
  methods: {
    Run: {
      description: "Run & stop",
      deprecated: true,
      in: { mode: "y" },
      inAnnotations: { mode: { enum: { Slow: 5 } } },
    },
  },
});

test("annotations have the standard's names, and two enums never share one", () => {
  expect(
    xmlOf(Heater)
      .match(/(?<=annotation name=").*(?="\/>)/g)
      .map((each) => each.replace('" value="', " ")),
  ).toEqual([
    "org.alljoyn.Bus.Type.Name [Mode]",
    "org.alljoyn.Bus.DocString.En Run &#38; stop",
    "org.freedesktop.DBus.Deprecated true",
    "org.alljoyn.Bus.Type.Units degrees Celsius",
    "org.alljoyn.Bus.Type.Min 0",
    "org.alljoyn.Bus.Type.Max 300",
    "org.alljoyn.Bus.Type.Default 0",
    "org.alljoyn.Bus.Type.DisplayHint d-1",
    "org.alljoyn.Bus.Type.Name a[Mode2]",
    "org.alljoyn.Bus.DocString.En Heats",
    "org.alljoyn.Bus.Enum.Mode.Value.Slow 5",
    "org.alljoyn.Bus.Enum.Mode2.Value.Off 0",
    "org.alljoyn.Bus.Enum.Mode2.Value.On 1",
  ]);
});

test("a declaration without annotations is written and read without any", () => {
  const bare = {
    name: "a.b",
    properties: { P: { type: "y", access: "read" } },
    methods: { M: { in: { a: "y" } } },
  };
  expect(xmlOf(bare)).not.toContain("annotation");
  expect(parsed(xmlOf(bare))).toStrictEqual({
    name: "a.b",
    secure: false,
    properties: { P: { type: "y", access: "read", emitsChanged: false } },
    methods: { M: { in: { a: "y" }, out: {}, noReply: false } },
    signals: {},
  });
});

const LARGE_ENUM = Array.from({ length: 257 }, (_, value) => note(`Enum.Large.Value.V${value}`, value)).join(
  "",
);

test.for([
  [note("Type.Min", " -0.5 ") + note("Type.Max", "0xFF"), { min: -0.5, max: 255 }],
  [note("Type.Min", "1,5") + note("Type.Max", "1e999") + note("Type.Default", "low"), {}],
  [note("Type.Min", "9") + note("Type.Max", "1"), {}],
  [note("Type.Name", "[E]"), { enum: { "S/PDIF": 1, Auto: 2 }, enumName: "E" }],
  [note("Type.Name", "[Missing]"), {}],
  [note("Type.Name", "[Large]"), {}],
  [note("DocString.De", "Stufe") + note("DocString.En_GB", " The\nlevel"), { description: "The level" }],
  ["<description>Level</description>", { description: "Level" }],
])("a property reads %s", ([content, expected]) => {
  const enums =
    note("Enum.E.Value.Auto", "2") + note("Enum.E.Value.S/PDIF", "1") + note("Enum.E.Value.Half", "0.5");
  const property = `<property name="P" type="y" access="read">${content}</property>`;
  const { type, access, emitsChanged, ...annotations } = parsed(
    `<node><interface name="a.b">${property}${enums}${LARGE_ENUM}</interface></node>`,
  ).properties.P;
  expect(JSON.stringify(annotations)).toBe(JSON.stringify(expected));
});

test("whatever is declared is read back", () => {
  const words = fc.stringMatching(/^[\w<>&"'°é.#;]+( [\w/]+)*$/);
  const annotations = fc.record(
    {
      description: words,
      unit: words,
      min: fc.integer({ max: 0 }),
      max: fc.double({ min: 0.001, max: 1e30, noNaN: true }),
      default: fc.integer(),
      deprecated: fc.constant(true),
      enum: fc.dictionary(fc.stringMatching(/^[A-Za-z_][\w.]*$/), fc.integer(), {
        minKeys: 1,
        noNullPrototype: true,
      }),
    },
    { requiredKeys: ["unit"], noNullPrototype: true },
  );
  const readsBack = fc.property(annotations, annotations, annotations, (ofProperty, ofInput, ofOutput) => {
    const args = { value: "i" };
    const declaration = {
      name: "a.b",
      properties: { Value: { type: "i", access: "read", ...ofProperty } },
      methods: {
        M: { in: args, out: args, inAnnotations: { value: ofInput }, outAnnotations: { value: ofOutput } },
      },
      signals: { S: { args, argAnnotations: { value: ofInput } } },
    };
    expect(parsed(xmlOf(declaration))).toMatchObject(declaration);
  });
  fc.assert(readsBack, { ...QUICK, numRuns: 100 });
});

test("damaged annotations never break the parser", () =>
  assertFailsCleanly(damaged([Buffer.from(xmlOf(Heater))]), (bytes) =>
    parseIntrospectionXml(bytes.toString()),
  ));

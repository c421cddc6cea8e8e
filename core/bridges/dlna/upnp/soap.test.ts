import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { expect, test } from "vitest";
import { QUICK } from "../../../testing/fuzz.ts";
import { createMixer, MIXER_TYPE, SET_ARGUMENTS, soapCall } from "../../../testing/upnp.ts";
import { readCall, writeResult } from "./soap.ts";
import { parseValue } from "./values.ts";
import { dropForbidden, escapeXml } from "./xml.ts";

const { service } = createMixer();
const read = (body: string | Buffer, soapAction = `"${MIXER_TYPE}#Set"`) =>
  readCall(service, soapAction, Buffer.from(body));
const set = (args = SET_ARGUMENTS) => soapCall("Set", args);
const withNote = (note: string) => set(`${SET_ARGUMENTS}<Note>${note}</Note>`);

test.for([
  ["no namespaces", `<Envelope><Header/><Body><Set>${SET_ARGUMENTS}</Set></Body></Envelope>`],
  ["another order and case", set("<mute>True</mute><X/><u:Volume>40</u:Volume><Channel>master</Channel>")],
  ["padded values", set("<Channel> Master </Channel><Volume>\n+040.0</Volume><Mute>yes</Mute>")],
  ["a byte-order mark, blank lines and a closing zero", `\ufeff\r\n${set()}\r\n\0`],
])("a call is read with %s", ([, body]) => {
  expect(read(body).args).toEqual({ Channel: "Master", Volume: 40, Mute: true, Note: "" });
});

test.for([
  ["http://a/?b=1&c=2&amp;d=&#233;&nbsp;", "http://a/?b=1&c=2&d=é&nbsp;"],
  ["<![CDATA[<a>&amp; &</a>]]>", "<a>&amp; &</a>"],
  [
    "\r\n<DIDL-Lite><title>🎵 &amp; é</title></DIDL-Lite>",
    "<DIDL-Lite><title>🎵 &amp; é</title></DIDL-Lite>",
  ],
])("the text %j is read as it was meant", ([written, meant]) => {
  expect(read(withNote(written)).args.Note).toBe(meant);
});

test("Latin-1 is read, and a call to a lower version is answered as that version", () => {
  const call = read(Buffer.from(withNote("Grün"), "latin1"), "urn:schemas-upnp-org:service:Mixer:1#Set");
  expect(writeResult(call, { From: true, Note: call.args.Note })).toContain(
    '<u:SetResponse xmlns:u="urn:schemas-upnp-org:service:Mixer:1"><Note>Grün</Note><From>1</From></u:SetResponse>',
  );
});

test.for([
  [401, "another action in the body", soapCall("Refuse")],
  [402, "a missing argument", set("<Channel>Master</Channel><Mute>1</Mute>")],
  [402, "a fraction", set().replace("40", "4.5")],
  [402, "an empty number", set().replace("40", "")],
  [402, "a word for a boolean", set().replace(">1<", ">maybe<")],
  [402, "a body that is cut off", set().slice(0, -20)],
  [402, "endless nesting", "<a>".repeat(40_000)],
  [601, "a number above its range", set().replace("40", "101")],
  [601, "a number below its range", set().replace("40", "-1")],
  [703, "a choice that the service has its own fault for", set().replace("Master", "LF")],
] as const)("fault %i is for %s", ([code, , body]) => {
  expect(() => read(body)).toThrow(expect.objectContaining({ code }));
});

test("inherited names are no actions, and a value keeps to its type, steps and choices", () => {
  const fault = (code: number) => expect.objectContaining({ code });
  expect(() => read(soapCall("constructor"), "#constructor")).toThrow(fault(401));
  expect(parseValue("A", "4294967295", { type: "ui4" })).toBe(2 ** 32 - 1);
  expect(() => parseValue("A", "32768", { type: "i2" })).toThrow(fault(601));
  expect(() => parseValue("A", "4", { type: "i2", range: { min: 1, max: 9, step: 2 } })).toThrow(fault(601));
  expect(() => parseValue("A", "b", { type: "string", allowed: ["a"] })).toThrow(fault(600));
});

test("any text makes the round trip, without the characters that XML forbids", () => {
  expect(escapeXml("a\0\u001b\ud800\uffff🎵\t<")).toBe("a🎵\t&lt;");
  const piece = fc.oneof(
    fc.constantFrom("<", "&", "&amp;", "]]>", "<![CDATA[", '"', "\r\n", "🎵", "\0"),
    fc.nat(0xffff).map((unit) => String.fromCharCode(unit)),
  );
  const property = fc.property(fc.string({ unit: piece }), (text) => {
    const call = read(withNote(escapeXml(text)));
    expect(call.args.Note).toBe(dropForbidden(text));
    expect(parseXml(writeResult(call, { Note: text, From: "" })).root.text).toBe(dropForbidden(text));
  });
  fc.assert(property, QUICK);
});

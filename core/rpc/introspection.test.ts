import { expect, test } from "vitest";
import { parseIntrospectionXml, parseOutline, parseDocumentation } from "./introspection.ts";

const withMethod = (content) =>
  `<node><interface name="a.b"><method name="M">${content}</method></interface></node>`;
const argsOf = (content) => parseIntrospectionXml(withMethod(content)).interfaces[0].methods.M.in;
const ARG = '<arg name="a" type="y"/>';

test("arguments of one name each get a short one of their own", () => {
  expect(Object.keys(argsOf(ARG.repeat(4)))).toEqual(["a", "a_", "a_2", "a_3"]);
  expect(Object.keys(argsOf(`<arg name="a_3"/>${ARG.repeat(3)}`))).toEqual(["a_3", "a", "a_", "a_33"]);
});

test("a member has no more arguments than a signature holds", () => {
  expect(Object.keys(argsOf(ARG.repeat(255)))).toHaveLength(255);
  expect(() => argsOf(ARG.repeat(256))).toThrow("over 255 arguments");
});

test.for([parseIntrospectionXml, parseDocumentation])("tags nest at most 256 deep: %#", (parse) => {
  expect(parse(withMethod("<a>".repeat(253)))).toBeDefined();
  expect(() => parse(withMethod("<a>".repeat(254)))).toThrow("nests over 256 deep");
});

test.for([
  '<method name="M">\r\n<arg type="s"/></method><signal name="S"/><property name="P" type="q"/></interface>',
  '<method name="Unclosed"></interface>',
  '<annotation name="Unfinished" <method name="M"/></interface>',
  '<!-- <method name="Old"/> --></interface>',
  '<method name="M"/><!-- </interface><node name="old"/> --></interface>',
  '<method name="M"><description><![CDATA[</interface><node name="text"/>]]></description></method></interface>',
  '</interface><property name="Stray" type="q"/>',
])("an outline has the names that the whole description has: %s", (end) => {
  const xml = `<node><interface name="a.b">${end}<node name="x"/><interface name="c.d">${end}<node name="y"/></node>`;
  const { interfaces, children } = parseIntrospectionXml(xml);
  expect(parseOutline(xml)).toEqual({ interfaces: interfaces.map(({ name }) => name), children });
  expect(parseOutline(xml)).toEqual({ interfaces: ["a.b", "c.d"], children: ["x", "y"] });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assertFailsCleanly, QUICK } from "../testing/fuzz.ts";
import { fromJson, jsonFromText, toJson } from "./json-values.ts";
import { unmarshal } from "./reader.ts";
import { parseSignature } from "./signature.ts";
import { variant, Variant } from "./values.ts";
import { marshal } from "./writer.ts";

const bytes = (text: string) => Buffer.from(text.replace(/\s/g, ""), "hex");

const BASIC = {
  y: fc.nat(255),
  b: fc.boolean(),
  n: fc.integer({ min: -32768, max: 32767 }),
  q: fc.nat(65535),
  i: fc.integer(),
  u: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  x: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  t: fc.bigInt(0n, 2n ** 64n - 1n),
  d: fc.double(),
  s: fc.string({ unit: "grapheme" }).filter((text) => !text.includes("\0")),
  o: fc.constantFrom("/", "/a", "/a/b_1"),
  g: fc.constantFrom("", "a{sv}", "(ii)s"),
};

/** A random type: its signature, and the values that it can hold. */
function anyType(depth: number) {
  const basic = fc.constantFrom(...Object.entries(BASIC));
  if (depth === 0) return basic;
  const inner = anyType(depth - 1);
  const few = { maxLength: 3 };
  return fc.oneof(
    basic,
    inner.map(([type, values]) => ["v", values.map((value) => new Variant(type, value))]),
    inner.map(([type, values]) => [
      `a${type}`,
      fc.array(values, few).map((all) => (type === "y" ? Buffer.from(all) : all)),
    ]),
    fc.tuple(inner, inner).map(([a, b]) => [`(${a[0]}${b[0]})`, fc.tuple(a[1], b[1])]),
    fc
      .tuple(basic, inner)
      .map(([k, v]) => [`a{${k[0]}${v[0]}}`, fc.array(fc.tuple(k[1], v[1]), few).map((all) => new Map(all))]),
  );
}

describe("marshalling", () => {
  test.for([
    ["yn", [1, -2], "01 00 feff", "01 00 fffe"],
    ["qub", [258, 2 ** 32 - 1, true], "0201 0000 ffffffff 01000000", "0102 0000 ffffffff 00000001"],
    ["yt", [1, 2n ** 63n + 1n], "01 00000000000000 0100000000000080", "01 00000000000000 8000000000000001"],
    ["xd", [-2n, 1.5], "feffffffffffffff 000000000000f83f", "fffffffffffffffe 3ff8000000000000"],
    ["sg", ["é", "ai"], "02000000 c3a900 02 616900", "00000002 c3a900 02 616900"],
    // An empty array still pads to its elements' alignment, and the padding is not counted.
    ["aty", [[], 7], "00000000 00000000 07", "00000000 00000000 07"],
    ["v", [variant("q", 5)], "017100 00 0500", "017100 00 0005"],
    [
      "a{yb}",
      [new Map([[1, true]])],
      "08000000 00000000 01 000000 01000000",
      "00000008 00000000 01 000000 00000001",
    ],
  ])("%s in both byte orders", ([signature, values, little, big]) => {
    expect(marshal(signature, values, true)).toEqual(bytes(little));
    expect(marshal(signature, values, false)).toEqual(bytes(big));
    expect(unmarshal(signature, bytes(little), true)).toEqual(values);
    expect(unmarshal(signature, bytes(big), false)).toEqual(values);
  });

  test("any value of any type comes back as it went", () => {
    const typed = anyType(3).chain(([type, values]) => fc.tuple(fc.constant(type), values));
    const property = fc.property(typed, fc.boolean(), ([type, value], littleEndian) => {
      expect(unmarshal(`y${type}`, marshal(`y${type}`, [1, value], littleEndian), littleEndian)).toEqual([
        1,
        value,
      ]);
    });
    fc.assert(property, QUICK);
  });

  test("random bytes never break the reader", () =>
    assertFailsCleanly(fc.tuple(anyType(3), fc.uint8Array({ max: 9, maxLength: 64 })), ([[type], input]) =>
      unmarshal(type, Buffer.from(input)),
    ));

  test.for([
    ["y", 256],
    ["n", 1.5],
    ["t", 1],
    ["t", -1n],
    ["s", "a\0b"],
    ["o", "a/"],
    ["v", "bare"],
    ["(ii)", [1]],
    ["a{ss}", {}],
  ])("refuses to write %s from %o", ([signature, value]) => {
    expect(() => marshal(signature, [value])).toThrow(expect.objectContaining({ code: "invalid-value" }));
  });

  test("keeps to the limits on arrays and nesting", () => {
    expect(marshal("ay", [Buffer.alloc(131_072)])).toHaveLength(131_076);
    expect(() => marshal("ay", [Buffer.alloc(131_073)])).toThrow(/over the limit/);
    expect(() => unmarshal("ay", bytes("ffffffff"))).toThrow(/over the limit/);
    expect(() => unmarshal("v", bytes("017600".repeat(5_000)))).toThrow(/nest too deeply/);
  });

  test.for(["a", "()", "(i", "i)", "{ss}", "a{vs}", "a{sss}", "z", `${"a".repeat(33)}i`, "i".repeat(256)])(
    "%s is no signature",
    (text) => {
      expect(() => parseSignature(text)).toThrow(/Invalid signature/);
    },
  );
});

describe("values as JSON", () => {
  test("a nested value survives the trip, and its variants keep their types", () => {
    const value = new Map([
      ["big", variant("t", 2n ** 63n)],
      ["id", variant("ay", Buffer.from([1, 171]))],
      ["__proto__", variant("a{q(sd)}", new Map([[7, ["a", 2]]]))],
    ]);
    const text = JSON.stringify(toJson(value));
    expect(text).toBe('{"big":"9223372036854775808","id":"01ab","__proto__":{"7":["a",2]}}');
    expect(fromJson("a{sv}", JSON.parse(text), value).value).toEqual(value);
  });

  test.for([
    ["s", "true", "true"],
    ["b", "true", true],
    ["as", '["a"]', ["a"]],
    ["x", "-9007199254740993", -9007199254740993n],
  ])("typed text for %s: %s", ([signature, text, value]) => {
    expect(fromJson(signature, jsonFromText(signature, text)).value).toEqual(value);
  });

  test.for([
    ["y", "300", "Expected a whole number from 0 to 255"],
    ["b", "maybe", "Expected true or false"],
    ["ay", "abc", "Expected pairs of hexadecimal digits"],
    ["as", "a,b", "Expected a list"],
  ])("wrong text for %s says what was expected", ([signature, text, message]) => {
    expect(() => fromJson(signature, jsonFromText(signature, text))).toThrow(message);
  });
});

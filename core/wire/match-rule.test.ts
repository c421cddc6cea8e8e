import fc from "fast-check";
import { expect, test } from "vitest";
import { matchesWildcard } from "../base/wildcard.ts";
import { assertFailsCleanly, damaged, QUICK } from "../testing/fuzz.ts";
import { recorded } from "../testing/recorded.ts";
import { formatMatchRule, matchesRule, parseMatchRule } from "./match-rule.ts";
import { decodeMessage } from "./message.ts";

const FULL =
  "type='signal',interface='a.B',member='C',arg1='x,y',implements='a.*',implements='b',sessionless='t'";

test("a rule is written as it was read", () => {
  expect(formatMatchRule(parseMatchRule(FULL))).toBe(FULL);
});

test.for([
  ["", true],
  ["type='signal', interface='org.alljoyn.About',sessionless='t'", true],
  ["implements='com.example.*',implements='*.sample'", true],
  ["implements='com.example.*',implements='org.alljoyn.Config'", false],
  ["sessionless='f'", false],
  ["type='method_call'", false],
  ["sender=':other.2'", false],
  ["arg0='1'", false],
])("%s against an announcement", ([rule, matches]) => {
  expect(matchesRule(parseMatchRule(rule), decodeMessage(recorded.announce))).toBe(matches);
});

test.for(["type=signal", "type='nothing'", "colour='red'", "member='a"])("refuses %s", (rule) => {
  expect(() => parseMatchRule(rule)).toThrow("Invalid match rule");
});

test("damaged rules never break the parser", () =>
  assertFailsCleanly(damaged([Buffer.from(FULL)]), (bytes) => parseMatchRule(bytes.toString())));

test("wildcards agree with a regular expression", () => {
  const of = (...characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 6 });
  const property = fc.property(of("a", "b"), of("a", "b", "*", "?"), (text, pattern) => {
    const expression = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`);
    expect(matchesWildcard(text, pattern)).toBe(expression.test(text));
  });
  fc.assert(property, QUICK);
});

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatProfile, parseProfile } from "./profile-file.ts";

const MANUAL = readFileSync("docs/owner/profiles.md", "utf8").replaceAll("\r\n", "\n");
const EXAMPLE = /```yaml\n(.*?)```/s.exec(MANUAL)[1];
const parse = (text, encoding = "utf8") => parseProfile(Buffer.from(text, encoding), "washer.yaml");
const SEEDED = { seed: 19, numRuns: 150 };

test("the manual's example is read however it was saved, and is written as it stands", () => {
  const profile = parse(EXAMPLE);
  expect(profile.entities[1].labels).toEqual({ 1: "Cotton", 2: "Wool" });
  expect(formatProfile(profile)).toBe(EXAMPLE);
  expect(parse(`\ufeff${EXAMPLE.replaceAll("\n", "\r\n")}`, "utf16le")).toEqual(profile);
  expect(parse(EXAMPLE.replaceAll("\n", "\r"), "latin1")).toEqual(profile);
  expect(parse("```yaml\n" + EXAMPLE.replaceAll(" ", "\u00a0") + "```")).toEqual(profile);
  expect(MANUAL).toContain('washer.yaml, line 12: "scael" is not a field here. Did you mean "scale"?');
});

test("text that looks like something else stays as it was written", () => {
  const profile = parse(
    EXAMPLE.replace("model: W-100", "model: 007").replace("Cotton", "1.50").replace("Wool", "Off"),
  );
  expect(profile.match.model).toBe("007");
  expect(profile.entities[1].labels).toEqual({ 1: "1.50", 2: "Off" });
});

const MATCH = "  maker: Acme\n  model: W-100";
test.each([
  ["scale:", "scael:", 'line 12: "scael" is not a field here. Did you mean "scale"?'],
  [
    "maker:",
    "manufacturer:",
    'line 6: "manufacturer" is not a field here. These are: maker, model, interface.',
  ],
  ["name:", "Name:", 'line 3: "Name" is not a field here. Did you mean "name"?'],
  ["0.1", "0", 'line 12: "scale" cannot be 0'],
  ["0.1", "0,1", 'line 12: "scale" must be a number, such as 0.5.'],
  ["0.1", ".inf", 'line 12: "scale" must be a number'],
  ["max: 60", "max: 60\n    min: 70", 'line 13: "max" must be above'],
  ["hidden: true", "hidden: yes", 'line 20: "hidden" must be true or false.'],
  ["hidden: true", "writable: true", 'line 20: "writable" is not a field here.'],
  ["°C", "%", "line 11: text that starts with a sign must be in quotes"],
  ["    unit", "\tunit", "line 11: it is indented with a tab."],
  ["    unit: °C", "    label: Heat", "line 11: this is given twice."],
  ["Water temperature", "Water: hot", "line 10: this is not valid YAML."],
  ["Water temperature", '"Water\\u202e"', 'line 10: "label" must be one line of plain text.'],
  ["Water temperature", "!!js/function x", 'line 10: text that starts with "!" must be in quotes.'],
  ["2: Wool", "two: Wool", 'line 18: labels are for whole numbers, and "two" is not one.'],
  ["2: Wool", '"1": Wool', "line 18: this is given twice."],
  ["2: Wool", "2:", "line 18: the label of 2 is empty."],
  ["2: Wool", "2: Wool\n    scale: 2", 'line 19: "scale" does not go with labels.'],
  ["member: com.acme.Washer.Temp", "key: power", 'line 11: "unit" does not go with "key"'],
  ["Washer.Dbg", "Washer.Temp", 'line 19: an item of "entities" repeats an earlier one.'],
  [MATCH, "  {}", 'line 5: "match" needs a maker, a model or an interface.'],
  [MATCH, "", 'line 5: "match" is empty.'],
  [MATCH, '  maker: "*"', 'line 6: "maker" takes no wildcard.'],
  [MATCH, "  interface: org.alljoyn.About", 'line 6: "interface" is one that devices of every kind have.'],
  ["version: 1", "version: 2\nnovelty: 1", "line 2: version 2 needs a newer Joynery."],
  ["    label: Quick wash\n", "", 'line 22: "label" is missing.'],
  [
    "com.acme.Washer.Run",
    "org.alljoyn.Config.FactoryReset",
    'line 24: "method" belongs to one of AllJoyn\'s own',
  ],
  [
    "com.acme.Washer.Run",
    "org.alljoyn.SmartSpaces.Operation.UnlockControl.Unlock",
    'line 24: "method" belongs',
  ],
  ["[3, true]", "[18446744073709551615]", "line 25: a whole number of this size must be in quotes"],
  ["[3, true]", "[&a [1, 1], &b [*a, *a], [*b, *b]]", "line 25: a profile has no anchors or aliases."],
  ["[3, true]", "[".repeat(100) + "]".repeat(100), "line 25: this is nested too deeply."],
  [EXAMPLE, "", "line 1: this is not a profile"],
  ["Wool", "l".repeat(70_000), "washer.yaml is over 64 KiB"],
])("fault %# gives its line and cause", (good, bad, message) => {
  expect(() => parse(EXAMPLE.replace(good, bad))).toThrow(message);
});

test("any profile comes back from its file", () => {
  const words = fc.oneof(
    fc.string({ maxLength: 12 }),
    fc.constantFrom("null", "1e3", "- a", "x: y", "ü #", "~"),
  );
  const text = words.map((each) => each.trim()).filter((each) => each !== "" && !each.endsWith("*"));
  const number = fc.integer().map((count) => count / 1000);
  const profiles = fc.record({
    name: text,
    match: fc.record({ maker: text }),
    entities: fc.tuple(
      fc.record({ member: fc.constant("a.b.C"), unit: text, offset: number }),
      fc.record({
        member: fc.constant("a.b.D"),
        labels: fc.dictionary(fc.integer().map(String), text, { minKeys: 1 }),
      }),
    ),
    buttons: fc.tuple(
      fc.record({
        key: fc.constant("go"),
        label: text,
        method: fc.constant("a.b.E"),
        arguments: fc.array(fc.oneof(number, words, fc.boolean(), fc.record({ label: fc.array(number) }))),
      }),
    ),
  });
  fc.assert(
    fc.property(profiles, (profile) => void expect(parse(formatProfile(profile))).toEqual(profile)),
    SEEDED,
  );
});

test("a damaged file is read or refused with a line, and never crashes", () => {
  const damage = fc.tuple(
    fc.nat(EXAMPLE.length),
    fc.nat(20),
    fc.stringMatching(/^[-:?[\]{}&*!|>'"%#, \n0a]{0,6}$/),
  );
  const check = ([at, length, text]) => {
    try {
      parse(EXAMPLE.slice(0, at) + text + EXAMPLE.slice(at + length));
    } catch (error) {
      expect(error).toMatchObject({
        code: "invalid-value",
        message: expect.stringMatching(/^washer.yaml, line \d+: /),
      });
    }
  };
  fc.assert(fc.property(damage, check), SEEDED);
});

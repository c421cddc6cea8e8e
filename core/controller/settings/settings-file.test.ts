import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assertFailsCleanly, damaged } from "../../testing/fuzz.ts";
import { parseSettingsFile, readSettingsFile } from "./settings-file.ts";

describe("the file", () => {
  const text =
    '{\r\n"format": "joynery-settings", "version": 1,\r\n"languages": { "de": { "DeviceName": "Küche" } } }';
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const encodings = [
    Buffer.from(`\ufeff${text}`),
    utf16,
    Buffer.from(utf16).swap16(),
    Buffer.from(text, "latin1"),
  ];

  test("reads the same in each encoding", () => {
    const names = encodings.map((bytes) => parseSettingsFile(bytes, "f").languages.de.DeviceName);
    expect(names).toEqual(Array(4).fill("Küche"));
  });

  test.for([
    ["", "it is empty"],
    [text.replace("1,", "1"), "not valid JSON in line 3"],
    ['{ "ChildLock": true }', "not a settings file"],
    [text.replace("1,", "2,"), "newer Joynery"],
    [text.replace("languages", "langauges"), '"langauges" does not belong'],
    ["[".repeat(100) + "]".repeat(100), "nested too deeply"],
  ])("%j is refused: %s", ([content, problem]) => {
    expect(() => parseSettingsFile(Buffer.from(content), "f")).toThrow(problem);
  });

  test("fails cleanly whatever it holds", () =>
    assertFailsCleanly(fc.oneof(damaged(encodings), fc.json().map(Buffer.from)), (bytes) =>
      parseSettingsFile(bytes, "f"),
    ));
});

describe("a file that was edited by hand", () => {
  const withLine = (line, newline = "\n") =>
    ['{ "format": "joynery-settings", "version": 1,', '"settings": {', line, "}", "}", ""].join(newline);
  function messageFor(text) {
    try {
      parseSettingsFile(Buffer.from(text), "f");
      return "";
    } catch (error) {
      return error.message;
    }
  }

  test.for([
    ['"Motto": “hunter2”', "curly"],
    ['„Motto“: "hunter2"', "curly"],
    ['"Motto": "hunter2”', "curly"],
    ['"Motto”: "hunter2"', "curly"],
    ["\"Motto\": 'hunter2'", "single"],
    ["```json", "backtick"],
    ["// hunter2", "comment"],
    ['"Lock": /* hunter2 */ true', "comment"],
    ['"Lock": true # hunter2', "comment"],
    ['"Lock": true,', "a comma follows the last item"],
    ['"List": ["hunter2",]', "a comma follows the last item"],
    ['"Lock": true "Light": false', "a comma or a } is missing"],
    ['"Offset": 1,5', "decimals with a point"],
    ['"Lock": True', "true or false"],
    ['"Motto": hunter2', "double quotes"],
    ["Lock: true", "a name in double quotes"],
    ['"Lock" = true', "colon"],
    ['"Lock":\u00a0true', "no-break space"],
    ['"Path": "C:\\Users"', "backslash"],
    ['"Motto": "a\tb"', "tab"],
    ['"Motto": "hunter2', "closing quote"],
  ])("%j gets its line and its cause, and is not quoted", ([line, cause]) => {
    for (const newline of ["\n", "\r\n", "\r"]) {
      const message = messageFor(withLine(line, newline));
      expect(message).toContain("in line 3,");
      expect(message).toContain(cause);
      expect(message).not.toContain("hunter2");
    }
  });

  test("its end is checked", () => {
    expect(messageFor(withLine("").slice(0, -2))).toContain("in line 4, where the file ends too early");
    expect(messageFor(`${withLine("")}}`)).toContain("in line 6, where something follows the end");
  });

  test("curly quotes and slashes inside a text are part of it", () => {
    const { settings } = parseSettingsFile(Buffer.from(withLine('"Motto": "“a” // b"')), "f");
    expect(settings.Motto).toBe("“a” // b");
  });

  test("it is called invalid JSON exactly when it is", () => {
    const pieces = fc.constantFrom(...'{}[]{}[],,::"\\ -.e01', '"a"', '"a":', "true", "\\u00e9", "\n");
    const edited = fc
      .tuple(fc.json({ maxDepth: 3 }), fc.nat(30), fc.nat(2), fc.string({ unit: pieces, maxLength: 2 }))
      .map(([json, at, cut, put]) => json.slice(0, at) + put + json.slice(at + cut));
    const agrees = (text) => {
      const isCalledInvalid = /not valid JSON in line \d|it is empty/.test(messageFor(text));
      try {
        JSON.parse(text);
        return !isCalledInvalid;
      } catch {
        return isCalledInvalid;
      }
    };
    fc.assert(fc.property(fc.oneof(edited, fc.string({ unit: pieces })), agrees), { seed: 1, numRuns: 3000 });
  });

  test("the longest text and the deepest nesting are read to their end", () => {
    expect(messageFor(withLine(`"Motto": "${"x\\n".repeat(170_000)}"`))).toBe("");
    expect(messageFor("[".repeat(500_000))).toContain("ends too early");
  });
});

test("input without an end is refused", async () => {
  async function* endless() {
    for (;;) yield Buffer.alloc(65_536, " ");
  }
  await expect(readSettingsFile(endless(), "f")).rejects.toThrow("over 512 KiB");
});

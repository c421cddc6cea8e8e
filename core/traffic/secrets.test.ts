import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { damaged, QUICK } from "../testing/fuzz.ts";
import { conversation } from "../testing/traffic.ts";
import { decodeMessage, encodeMessage, Flag, readBody } from "../wire/message.ts";
import { variant } from "../wire/values.ts";
import { encodeCapture } from "./capture.ts";
import { detailOf } from "./detail.ts";
import { Recorder } from "./recorder.ts";
import { hideInSaslLines, hideInUrls } from "./secrets.ts";

const SECRET = "hunter2";
const STARS = "*******";
const STAR_BYTES = Buffer.from(STARS).toString("hex");
const PROPERTIES = "org.freedesktop.DBus.Properties";
const text = (value) => variant("s", value);
const dictionary = (fields) => new Map(Object.entries(fields));

/** The last entry, once it is certain that no export has the secret. */
function recorded(talk) {
  const recorder = new Recorder();
  talk(conversation(recorder));
  const details = recorder.after().map(detailOf);
  expect(encodeCapture(recorder.after()).includes(SECRET)).toBe(false);
  expect(JSON.stringify(details)).not.toContain(SECRET);
  return details.at(-1);
}

describe.for([true, false])("unencrypted, little-endian: %s", (littleEndian) => {
  test.for([
    ["ConfigureWiFi", "ssn", ["Home", SECRET, 5], ["Home", STARS, 5]],
    ["ConfigureWifi", "ssn", ["Home", SECRET, 5], ["Home", STARS, 5]],
    ["SetPasscode", "say", ["", Buffer.from(SECRET)], ["", STAR_BYTES]],
    ["SetAdminPIN", "ut", [1234, 5678n], [0, "0"]],
    ["AuthChallenge", "s", [SECRET], [STARS]],
    ["KeyExchange", "uv", [1, variant("ay", Buffer.from(SECRET))], [0, STAR_BYTES]],
    ["ExchangeGroupKeys", "ay", [Buffer.from(SECRET)], [STAR_BYTES]],
    ["Set", "ssv", ["a.b", "Password", text(SECRET)], ["a.b", "Password", STARS]],
    [
      "UpdateConfigurations",
      "sa{sv}",
      ["en", dictionary({ Name: text("Oven"), Cloud: variant("a{ss}", dictionary({ api_key: SECRET })) })],
      ["en", { Name: "Oven", Cloud: { api_key: STARS } }],
    ],
    ["PlayItem", "ss", [`http://10.0.0.1:81/${SECRET}`, "Song"], [`http://10.0.0.1:81/${STARS}`, "Song"]],
  ])("%s keeps its form and loses its secret", ([member, signature, values, shown]) => {
    const detail = recorded(({ call }) => call({ member, signature, values, littleEndian }));
    expect(detail.content).toEqual(shown);
    expect(detail.notes).toEqual([expect.stringContaining("Secrets are overwritten")]);
    expect(detail.hex).toHaveLength(detail.size * 2);
    expect(readBody(decodeMessage(Buffer.from(detail.hex, "hex")))).toHaveLength(values.length);
  });
});

test("About data loses its passcode and nothing else", () => {
  const fields = { Passcode: text(SECRET), RequirePassword: variant("b", true), DeviceName: text("Oven") };
  const detail = recorded(({ call, reply }) =>
    reply(call({ member: "GetAboutData" }), { signature: "a{sv}", values: [dictionary(fields)] }),
  );
  expect(detail.content).toEqual([{ Passcode: STARS, RequirePassword: true, DeviceName: "Oven" }]);
});

test.for([
  { member: "GenSessionKey" },
  { member: "GetToken" },
  { interface: PROPERTIES, member: "Get", signature: "ss", values: ["a.b", "WifiKey"] },
  {
    interface: PROPERTIES,
    member: "Get",
    path: "/panel/password",
    signature: "ss",
    values: ["a.b", "Value"],
  },
])("the reply to $member is as secret as its call", (asked) => {
  const detail = recorded(({ call, reply }) =>
    reply(call(asked), { signature: "v", values: [text(SECRET)] }),
  );
  expect(detail.content).toEqual([STARS]);
});

test("an error does not quote a password, but ConfigureWiFi's status is shown", () => {
  const configure = { member: "ConfigureWiFi", signature: "ssn", values: ["Home", SECRET, 5] };
  const error = { type: "error", errorName: "a.Bad", signature: "sq", values: [SECRET, 9] };
  expect(recorded(({ call, reply }) => reply(call(configure), error)).gist).toBe("a.Bad (secret), 9");
  const status = { signature: "n", values: [2] };
  expect(recorded(({ call, reply }) => reply(call(configure), status)).content).toEqual([2]);
});

test("what cannot be searched is not kept", () => {
  const said = { type: "signal", path: "/a", interface: "a.b", member: "Said", signature: "s" };
  const sent = (draft, change = {}) =>
    recorded(({ tap }) =>
      tap.message("sent", { ...encodeMessage({ ...said, values: [SECRET], ...draft }, 1), ...change }),
    );
  expect(sent({ flags: Flag.encrypted }).gist).toBe("(encrypted)");
  expect(sent({ flags: Flag.compressed, token: 7 }).gist).toBe("(compressed)");
  expect(sent({}, { signature: "u" }).gist).toBe("7, (malformed)");
  expect(sent({ type: "return", replySerial: 99 }).content).toEqual([STARS]);
});

test("a secret that straddles the end of what is kept is hidden too", () => {
  const values = [dictionary({ Notes: "n".repeat(16_000), Password: SECRET.repeat(100) })];
  const detail = recorded(({ signal }) => signal({ signature: "a{ss}", values }));
  expect(detail.hex).toMatch(/(2a){300}$/);
});

test("damaged messages are recorded and shown without a throw", () => {
  const values = [
    "en",
    dictionary({ Passcode: text(SECRET), List: variant("a(si)", [["http://[::1]/a", 1]]) }),
  ];
  const { bytes } = encodeMessage(
    { type: "call", path: "/a", member: "Set", signature: "sa{sv}", values },
    1,
  );
  const property = fc.property(damaged([bytes]), (input) => {
    let message;
    try {
      message = decodeMessage(input);
    } catch {
      return;
    }
    const before = Buffer.from(input);
    const recorder = new Recorder();
    conversation(recorder).tap.message("received", message);
    expect(detailOf(recorder.get(1)).size).toBe(input.length);
    expect(input).toEqual(before);
  });
  fc.assert(property, QUICK);
});

test.for([
  ["http://192.168.1.5:4000/abc/a.mp3", "http://192.168.1.5:4000/*********"],
  ['<a href="HTTP://[fe80::1%25eth0]:80/abc">', '<a href="HTTP://[fe80::1%25eth0]:80/***">'],
  ["see http://localhost/abc now", "see http://localhost/*** now"],
  ["https://me:pw@radio.example/live?key=1", "https://*****@radio.example/live?*****"],
  ["https://example.org/support", "https://example.org/support"],
])("the URL in %s", ([url, shown]) => expect(hideInUrls(url)).toBe(shown));

test.for([
  ["\0AUTH ANONYMOUS\r\nBEGIN\r\n", "\0AUTH ANONYMOUS\r\nBEGIN\r\n"],
  ["AUTH ALLJOYN_PIN_KEYX 3132\r\n", "AUTH ALLJOYN_PIN_KEYX ****\r\n"],
  ["DATA 3132\r\n", "DATA ****\r\n"],
  ["OK 0123abcd\r\n", "OK 0123abcd\r\n"],
  ["GET /abc\r\n", "********\r\n"],
])("the greeting %j", ([line, shown]) => expect(hideInSaslLines(line)).toBe(shown));

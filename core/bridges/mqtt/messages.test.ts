import { expect, test } from "vitest";
import { FakeClock } from "../../testing/fake-clock.ts";
import { explainBrokerError } from "./broker-errors.ts";
import { entityMessages, withShownValue } from "./entity-messages.ts";
import { Outbox } from "./outbox.ts";
import { readValue } from "./payloads.ts";
import { Topics } from "./topics.ts";

const ID = "d0123456789";
const topics = new Topics("home/joynery");

test("no key adds a level or a wildcard, or takes another's topic", () => {
  const parts = ["", "a", "/", "+", "#", "%", "%61", "@", "~", "\0", "é", " ", "set", "info", "vailability"];
  const pairs = parts.flatMap((first) => parts.map((second) => first + second));
  const keys = [...new Set([...pairs, "x".repeat(70_000), `${"x".repeat(70_000)}y`])];
  const all = [
    topics.availability(ID),
    ...keys.flatMap((key) => [topics.state(ID, key), topics.extra(ID, key)]),
  ];
  expect(new Set(all).size).toBe(all.length);
  expect(all.filter((topic) => !/^home\/joynery\/d0123456789\/[\w.%@~-]{1,201}$/.test(topic))).toEqual([]);
  expect(all.filter((topic) => topics.isCommand(topic) || !topics.isCommand(`${topic}/set`))).toEqual([]);
  expect(topics.state(ID, "freezer.targetTemperature")).toBe(`home/joynery/${ID}/freezer.targetTemperature`);
});

test.each([
  ["text", "007", "007"],
  ["text", "1.50", "1.50"],
  ["text", '""', ""],
  ["text", '{"a": 1}', '{"a": 1}'],
  ["color", "100e10", "100e10"],
  ["choice", " cool\n", "cool"],
  ["number", "-2.5", -2.5],
  ["switch", "false", false],
  ["button", "press", null],
  ["button", "1e999", "1e999"],
])("a %s reads %j as %j", (type, payload, value) => {
  expect(readValue({ type, key: "k" }, payload)).toBe(value);
});

test("a secret can be set, and is never published", () => {
  const entities = [
    { type: "text", key: "field1", label: "Wi-Fi password", value: "hunter2" },
    { type: "number", key: "doorCode", label: "Zugang", value: 4711 },
  ].map((entity) => withShownValue(entity, true));
  const { retained, commands } = entityMessages({ summary: { id: ID }, state: { id: ID, entities } }, topics);
  expect([...retained.keys()]).toEqual([topics.deviceInfo(ID)]);
  expect(JSON.stringify([entities, ...retained])).not.toMatch(/hunter2|4711/);
  expect(commands.get(topics.set(ID, "field1"))("new")).toEqual({ field1: "new" });
});

test("an unknown host is named", () => {
  const error = Object.assign(new Error("getaddrinfo ENOTFOUND"), { code: "ENOTFOUND" });
  const { message } = explainBrokerError(error, { url: "mqtt://broker.test:1883" });
  expect(message).toContain("No computer named broker.test was found.");
});

test("the outbox keeps each topic's last payload, and the messages that last longest", async () => {
  const clock = new FakeClock();
  const outbox = new Outbox(clock);
  outbox.send("alarm", "smoke", 5_000);
  for (let turn = 1; turn <= 1_000; turn++) {
    outbox.retain("state", `${turn}`);
    outbox.send("event", `${turn}`, 1_000);
  }
  const taken = [...outbox.take()].map(({ payload }) => payload);
  expect([taken.length, taken[0], taken[1], taken.at(-1)]).toEqual([257, "1000", "smoke", "1000"]);

  outbox.send("event", "late", 1_000);
  await clock.advance(1_001);
  expect([...outbox.take()]).toEqual([]);
});

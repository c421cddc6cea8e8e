// What one application may keep in its router.
import { expect, test } from "vitest";
import { Bus } from "../bus/bus.ts";
import { every } from "../net/clock.ts";
import { signalDraft } from "../rpc/drafts.ts";
import { defineInterface } from "../rpc/interface.ts";
import { LIMITS_EXCEEDED } from "../rpc/refusals.ts";
import { DBus, DBUS_OBJECT, SessionlessCache } from "../rpc/standard-interfaces.ts";
import { RogueHost } from "../testing/rogue-host.ts";
import { World } from "../testing/world.ts";

const Note = defineInterface("org.example.Note", {
  signals: { Posted: { args: { text: "s" }, sessionless: true } },
});
const REFUSED = { errorName: LIMITS_EXCEEDED };
const dbusOf = (bus) => bus.proxy(DBUS_OBJECT.destination, DBUS_OBJECT.path, DBus).methods;

test("one that has all its names leaves others theirs, and gets room by giving one up", async () => {
  const router = await new World().router();
  const [greedy, other] = [dbusOf(new Bus(router)), dbusOf(new Bus(router))];
  for (let count = 0; count < 1_024; count++) await greedy.RequestName({ name: `a.n${count}`, flags: 0 });
  await expect(greedy.RequestName({ name: "a.more", flags: 0 })).rejects.toMatchObject(REFUSED);
  expect(await other.RequestName({ name: "a.other", flags: 0 })).toEqual({ code: 1 });
  await greedy.ReleaseName({ name: "a.n0" });
  expect(await greedy.RequestName({ name: "a.more", flags: 0 })).toEqual({ code: 1 });
});

test("match rules are limited in length and in number", async () => {
  const dbus = dbusOf(new Bus(await new World().router()));
  await expect(dbus.AddMatch({ rule: `arg0='${"x".repeat(4_096)}'` })).rejects.toMatchObject(REFUSED);
  for (let count = 0; count < 1_024; count++) await dbus.AddMatch({ rule: "member='A'" });
  await expect(dbus.AddMatch({ rule: "member='A'" })).rejects.toMatchObject(REFUSED);
});

test("rules for announced interfaces have a lower limit, which leaves room for others", async () => {
  const dbus = dbusOf(new Bus(await new World().router()));
  const rule = "implements='*.Lamp'";
  for (let count = 0; count < 64; count++) await dbus.AddMatch({ rule });
  await expect(dbus.AddMatch({ rule })).rejects.toMatchObject(REFUSED);
  await dbus.AddMatch({ rule: "member='A'" });
  await dbus.RemoveMatch({ rule });
  await dbus.AddMatch({ rule });
});

test.for([
  [300, 1, 256],
  [20, 100_000, 10],
])("of %i cached signals of %i bytes, the newest %i stay", async ([count, size, kept]) => {
  const world = new World();
  const { bus, router } = await world.app();
  for (let index = 0; index < count; index++) {
    bus.export(`/n${index}`, Note, {}).emit("Posted", { text: "x".repeat(size) });
  }
  const paths = [];
  await new Bus(router).subscribe(Note, "Posted", (_, { path }) => paths.push(path));
  await world.clock.advance(1);
  expect([paths.length, paths[0]]).toEqual([kept, `/n${count - kept}`]);
});

test("a signal that changes without end is fetched ten times a second, and its last value too", async () => {
  const world = new World();
  const note = (await world.app()).bus.export("/note", Note, {});
  const heard = [];
  await (await world.app()).bus.subscribe(Note, "Posted", ({ text }) => heard.push(text));
  let count = 0;
  const flood = every(world.clock, 10, () => note.emit("Posted", { text: `${++count}` }));
  await world.clock.advance(3_000);
  flood.cancel();
  expect(heard.length).toBeLessThanOrEqual(20 + 30);
  await world.clock.waitFor(() => heard.at(-1) === `${count}`, 300);
});

test.for([
  [256, []],
  [257, ["Posted"]],
])("a fetch with %i rules that match nothing gets %j", async ([count, members]) => {
  const world = new World();
  const { bus, host } = await world.app();
  bus.export("/note", Note, {}).emit("Posted", { text: "" });
  const link = await world.run(new RogueHost(world).link(host));
  const request = { from: 0, to: 100, rules: Array(count).fill("member='Other'") };
  link.send(
    signalDraft(SessionlessCache, "RequestRangeMatch", request, { path: "/org/alljoyn/sl", sessionId: 1 }),
  );
  await world.clock.waitFor(() => link.heard.some(({ member }) => member === "DetachSession"), 1_000);
  expect(link.heard.filter((each) => each.interface === Note.name).map(({ member }) => member)).toEqual(
    members,
  );
});

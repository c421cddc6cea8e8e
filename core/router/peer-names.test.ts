import { expect, test } from "vitest";
import { Bus } from "../bus/bus.ts";
import { callDraft } from "../rpc/drafts.ts";
import { Outbox } from "../rpc/outbox.ts";
import { DBus, DBUS_OBJECT, Peer } from "../rpc/standard-interfaces.ts";
import { World } from "../testing/world.ts";
import { parseMatchRule } from "../wire/match-rule.ts";
import { readBody } from "../wire/message.ts";
import { PEER_NAMES_RULE } from "./peer-names.ts";

/** An application that has only these rules, and notes each name whose change it is told of. */
async function watching(...rules) {
  const world = new World();
  const router = await world.router();
  const changed: string[] = [];
  const attachment = router.attach(
    (message) => message.member === "NameOwnerChanged" && changed.push(readBody(message)[0]),
    () => {},
  );
  const outbox = new Outbox(attachment.uniqueName, world.clock);
  const call = (...args) => attachment.send(outbox.compose(callDraft(...args)));
  for (const rule of rules) call(DBus, "AddMatch", { rule }, DBUS_OBJECT);
  const ping = (destination) => call(Peer, "Ping", {}, { destination, path: "/" });
  return { world, router, changed, ping, name: attachment.uniqueName };
}

test("an application hears of the names that it called or was called by, and of no others", async () => {
  const { world, router, changed, ping, name } = await watching(PEER_NAMES_RULE);
  const [called, caller, stranger] = [new Bus(router), new Bus(router), new Bus(router)];
  await called.requestName("org.example.Called");
  ping("org.example.Called");
  void caller
    .proxy(name, "/", Peer)
    .methods.Ping()
    .catch(() => {});
  await world.clock.advance(10);
  for (const bus of [called, caller, stranger]) bus.close();
  await world.clock.advance(10);
  expect(changed).toEqual(["org.example.Called", called.uniqueName, caller.uniqueName]);
});

test("an application that also asks for every name hears of a peer once", async () => {
  const { world, router, changed, ping } = await watching(PEER_NAMES_RULE, "member='NameOwnerChanged'");
  const peer = new Bus(router);
  ping(peer.uniqueName);
  await world.clock.advance(10);
  changed.length = 0;
  peer.close();
  await world.clock.advance(10);
  expect(changed).toEqual([peer.uniqueName]);
});

test("to a router that does not know it, the rule asks for every name", () => {
  expect(parseMatchRule(PEER_NAMES_RULE)).toEqual({
    type: "signal",
    interface: DBus.name,
    member: "NameOwnerChanged",
  });
});

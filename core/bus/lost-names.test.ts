import { expect, test } from "vitest";
import { Lamp, LAMP_NAME, serveLamp } from "../testing/lamp.ts";
import { World } from "../testing/world.ts";
import { Bus } from "./bus.ts";

/** How many messages a router sends to applications that come and advertise a name, and then leave. */
async function messagesFor(count) {
  const world = new World();
  const router = await world.router();
  let messages = 0;
  const attach = router.attach.bind(router);
  router.attach = (onMessage, onClose) => attach((message) => (messages++, onMessage(message)), onClose);
  const buses: Bus[] = [];
  while (buses.length < count) {
    const bus = new Bus(router);
    const name = `org.example.Client${buses.push(bus)}`;
    await bus.requestName(name);
    await bus.advertiseName(name);
  }
  const attaching = messages;
  for (const bus of buses) bus.close();
  await world.clock.advance(10);
  return { attaching, leaving: messages - attaching };
}

test("ten times the applications take at most twelve times the messages, attaching or leaving", async () => {
  const [few, many] = [await messagesFor(10), await messagesFor(100)];
  expect(many.attaching).toBeLessThanOrEqual(12 * few.attaching);
  expect(many.leaving).toBeLessThanOrEqual(12 * few.leaving);
});

test.for(["unique", "well-known"])("a call to a %s name fails as soon as its owner leaves", async (kind) => {
  const world = new World();
  const { bus, router } = await world.app();
  const lamp = new Bus(router);
  await serveLamp(lamp);
  const proxy = bus.proxy(kind === "unique" ? lamp.uniqueName : LAMP_NAME, "/lamp", Lamp);
  const fading = proxy.methods.Fade({ level: 1, ms: 500 });
  await world.clock.advance(10);
  lamp.close();
  await expect(world.clock.runUntil(fading, 100)).rejects.toMatchObject({ code: "disconnected" });
});

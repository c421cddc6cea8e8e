// Notifications against the reference implementation, in both roles.
import { describe, expect, vi } from "vitest";
import { Bus } from "../../core/bus/bus.ts";
import { Dismisser } from "../../core/services/notification/interfaces.ts";
import { panelDevice } from "../../core/device/specs.ts";
import { openPanel } from "../../core/testing/panels.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";

const SOON = { timeout: 20_000, interval: 50 };
const CONTENT = {
  type: "warning",
  texts: { en: "The door is open", de: "Die Tür ist offen" },
  iconUrl: "http://example.org/door.png",
  audioUrls: { en: "http://example.org/door.wav" },
  custom: { Door: "Left" },
};

async function listening(here) {
  const controller = await here.controller();
  const { notifications } = controller;
  const removals = [];
  notifications.removed.on(({ notification, reason }) => removals.push([notification.id, reason]));
  await notifications.start();
  const first = () => vi.waitUntil(() => notifications.all[0], SOON);
  return { controller, notifications, removals, first };
}

describe.runIf(hasReference("ProducerBasic", "ConsumerService"))("the C++ library", () => {
  test("ProducerBasic is heard in full; our dismissal reaches it, and through it ConsumerService", async ({
    lan,
    here,
  }) => {
    const { notifications, first } = await listening(here);
    const other = await lan.startReference("ConsumerService");
    other.child.stdin.write("\n0\n");
    await lan.startReference("ProducerBasic");
    const received = await first();
    expect(received).toMatchObject({
      type: "info",
      deviceName: "ProducerBasicDeviceName",
      texts: { en: "Hello World" },
      custom: { On: "Hello", Off: "Goodbye" },
      iconUrl: expect.stringMatching(/^http:/),
      audioUrls: { en: expect.stringMatching(/^http:/) },
      panelPath: "/ControlPanel/MyDevice/areYouSure",
      producer: received.sender,
    });
    await other.printed(/Hello World/);
    await notifications.dismiss(received.key);
    await other.printed(new RegExp(`Dismiss.*${received.id}`));

    // The producer has withdrawn it: a later consumer is told of the dismissal by that producer alone.
    const later = await here.router();
    const senders = [];
    await new Bus(later).subscribe(Dismisser, "Dismiss", (_, { sender }) => senders.push(sender), {
      sessionless: true,
    });
    await vi.waitFor(() => expect(senders).toEqual([received.sender]), SOON);
  });

  test("ConsumerService hears ours in full, and its dismissal reaches our producer and our consumer", async ({
    lan,
    here,
  }) => {
    const device = await here.device(panelDevice("Fridge", []));
    const { removals, first } = await listening(here);
    const dismissed = [];
    device.notifications.dismissed.on((id) => dismissed.push(id));
    const id = device.notifications.send(CONTENT);
    await first();
    const consumer = await lan.startReference("ConsumerService");
    consumer.child.stdin.write("\n1\n");
    await vi.waitFor(() => expect(removals).toEqual([[id, "dismissed"]]), SOON);
    expect(dismissed).toEqual([id]);
    for (const text of ["Fridge", "Die Tür ist offen", "door.png", "door.wav", "Left"]) {
      expect(consumer.stdout).toContain(text);
    }
  });

  test("ConsumerService hears our own dismissal when the producer has gone", async ({ lan, here }) => {
    const device = await here.device(panelDevice("Fridge", []));
    const { notifications, first } = await listening(here);
    const consumer = await lan.startReference("ConsumerService");
    consumer.child.stdin.write("\n0\n");
    const id = device.notifications.send(CONTENT);
    const { key } = await first();
    await consumer.printed(/The door is open/);
    await device.close();
    await notifications.dismiss(key);
    await consumer.printed(new RegExp(`Dismiss.*${id}`));
  });
});

test.runIf(hasReference("ControlPanelProducer"))(
  "ControlPanelProducer's notification opens its dialog",
  async ({ lan, here }) => {
    const { controller, first } = await listening(here);
    const producer = await lan.startReference("ControlPanelProducer");
    producer.child.stdin.write("\n");
    const { sender, panelPath } = await first();
    const { id } = await controller.find(sender, 10_000);
    const { panel } = await openPanel(controller, id, { path: panelPath });
    await panel.press(panel.root, 0);
    await producer.printed(/Action1 was called/);
  },
);

describe.runIf(hasReference("ThinNotificationProducer", "ThinNotificationConsumer"))(
  "the thin library",
  () => {
    // The sample sleeps once it has sent, so it cannot be told.
    test("its producer is heard, and we tell the other consumers of a dismissal ourselves", async ({
      lan,
      here,
    }) => {
      const { notifications, first } = await listening(here);
      await lan.startReference("ThinNotificationProducer");
      const received = await first();
      expect(Object.keys(received.texts)).toEqual(["en", "de-AT"]);
      const other = await listening(here);
      await other.first();
      await notifications.dismiss(received.key);
      await vi.waitFor(() => expect(other.removals).toContainEqual([received.id, "dismissed"]), SOON);
    });

    test("its consumer hears ours", async ({ lan, here }) => {
      await here.router();
      const device = await here.device(panelDevice("Fridge", []));
      device.notifications.send(CONTENT);
      const consumer = await lan.startReference("ThinNotificationConsumer");
      await consumer.printed(/Fridge[^]*The door is open[^]*End New Message/);
    });
  },
);

// The Lighting Service Framework's sample lamp: a thin device, which prints what it is told.
import { expect, vi } from "vitest";
import { watchClient } from "../../core/testing/device-clients.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { JOYNERY } from "../support/processes.ts";
import { firstDevice } from "./peers.ts";

// Well below the time after which a lamp is read anyway, so only its signal can explain a change.
const BY_SIGNAL = { timeout: 3_000, interval: 50 };

test.runIf(hasReference("LampService", "alljoyn-daemon")).for(["our router", "alljoyn-daemon"])(
  "the lamp is read, operated and followed through %s",
  async (router, { lan, here }) => {
    const isOurs = router === "our router";
    const controller = await here.controller(isOurs ? {} : { maxThinClients: 0 });
    if (!isOurs) await lan.startReference("alljoyn-daemon", "--internal", "--nofork");
    const lamp = await lan.startReference("LampService");
    const { id } = await firstDevice(controller);
    const run = (command) => controller.clients.run("lamp", id, command);

    // Other work comes first, as when the app fetches the icon.
    await controller.about.read(id);
    const watch = await watchClient(controller, "lamp", id);
    expect(watch.view).toMatchObject({
      features: { dims: true, hasColor: true, hasEffects: true, whites: { min: 2_700, max: 5_000 } },
      faults: [1, 4],
    });
    expect(watch.view.facts).toContainEqual({ label: "Shape", value: "PAR30" });
    expect(watch.view.facts).toContainEqual({ label: "Base", value: "E17" });

    const light = { on: true, brightness: 100, hue: 180, saturation: 50, kelvin: 4_800 };
    await run({ kind: "change", to: light });
    await lamp.printed(
      /Hue=2147483647,Saturation=2147483647,colorTemp=858993459,Brightness=4294967294,OnOff=1/,
    );
    await Promise.all([30, 20, 10, 0].map((brightness) => run({ kind: "change", to: { brightness } })));
    await lamp.printed(/Updating Brightness to 0\b/);
    await run({ kind: "pulse", to: { on: false }, periodMs: 1_000, count: 3 });
    await lamp.printed(/OnOff=1\), toState.*OnOff=0\), period=1000, duration=500, numPulses=3/);
    // It says yes, and keeps its two faults.
    await expect(run({ kind: "clear-fault", fault: 4 })).rejects.toThrow("still reports fault 4");

    const other = await here.controller({ maxThinClients: 0 });
    const second = await watchClient(other, "lamp", (await firstDevice(other)).id);
    expect(second.view.light).toEqual({ ...light, brightness: 0 });
    await run({ kind: "fade", to: { on: false }, ms: 30_000 });
    await lamp.printed(/transitionPeriod=30000/);
    await vi.waitFor(() => expect(second.view.light.on).toBe(false), BY_SIGNAL);

    await other.close();
    await run({ kind: "fade", to: { hue: 90 }, ms: 30_000 });
    await vi.waitFor(() => expect(watch.view.light.hue).toBe(90), BY_SIGNAL);
    await lamp.stop();
    expect(await watch.ended).toMatchObject({ code: "disconnected" });
  },
);

test.runIf(hasReference("LampService"))("monitor hears the lamp's signal", async ({ lan, here }) => {
  const controller = await here.controller();
  await lan.startReference("LampService");
  const { announcement } = await firstDevice(controller);
  const host = await lan.addHost();
  const state = [announcement.busName, "/org/allseen/LSF/Lamp"];
  const monitor = host.start([...JOYNERY, "monitor", ...state, "org.allseen.LSF.LampState.LampStateChanged"]);
  await monitor.printed(/Watching/);
  const set = host.start([...JOYNERY, "set", ...state, "org.allseen.LSF.LampState.Brightness", "1000"]);
  expect(await set.exited).toBe(0);
  await monitor.printed(/signal .*LampStateChanged/, 10_000);
});

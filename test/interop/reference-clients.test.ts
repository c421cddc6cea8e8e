// The reference implementation's clients against our devices.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, vi } from "vitest";
import { startDevice } from "../../core/device/start-device.ts";
import { newDevice, oven, speaker } from "../../core/simulator/devices.ts";
import { systemClock } from "../../core/net/clock.ts";
import { MemoryOutput, noise, wavFile } from "../../core/testing/audio.ts";
import { test } from "../support/fixtures.ts";
import { BRIDGE, hasReference } from "../support/lan.ts";
import { exportSample } from "./peers.ts";

describe.runIf(hasReference("AboutClient"))("AboutClient", () => {
  test("reads our oven in each language", async ({ lan, here }) => {
    await here.device({ ...oven(), extend: exportSample });
    const client = await lan.startReference("AboutClient");
    await client.printed(/Echo method reply: ECHO Echo echo/);
    for (const name of ["Kitchen Oven", "Küchenofen", "Horno de la cocina"]) {
      expect(client.stdout).toContain(name);
    }
  });
});

describe.runIf(hasReference("ConfigClient"))("ConfigClient", () => {
  test("makes its whole tour of our oven", async ({ lan, here }) => {
    const device = await here.device(oven());
    const names = [];
    device.fields.changed.on(() => names.push(device.name));
    const client = await lan.startReference("ConfigClient");
    await client.printed(/Leaving session id.*(ER_OK|0x0000)/);
    for (const step of ["UpdateConfigurations", "ResetConfigurations", "SetPasscode", "FactoryReset"]) {
      expect(client.stdout).toContain(`${step} succeeded`);
    }
    expect(client.stdout).not.toMatch(/failed/i);
    expect(new Set(names).size).toBeGreaterThan(1);
  });

  test("changes a maker's device, whose folder then holds what its factory reset left", async ({
    lan,
    sandbox,
  }) => {
    const definition = {
      name: "Pump",
      languages: ["en", "es"],
      dataDir: sandbox.folder(),
      interfaces: [BRIDGE],
      warn() {},
    };
    const earlier = await startDevice(definition);
    await earlier.updateSettings({ DeviceName: "Stored Pump" });
    await earlier.close();
    const device = await startDevice(definition);
    sandbox.defer(() => device.close());
    const wasReset = new Promise((resolve) => device.onFactoryReset(resolve));
    const client = await lan.startReference("ConfigClient");
    await client.printed(/Leaving session id.*(ER_OK|0x0000)/);
    expect(client.stdout).toMatch(/Stored Pump[^]*UpdateConfigurations succeeded[^]*SetPasscode succeeded/);
    expect(client.stdout).not.toMatch(/failed/i);
    await wasReset;
    await device.close();
    const next = await startDevice(definition);
    sandbox.defer(() => next.close());
    expect(next.settings().get("DeviceName").value).toBe("Pump");
  });
});

describe.runIf(hasReference("SinkClient"))("SinkClient", () => {
  test("plays to our speaker bit for bit, and sets its volume", async ({ lan, here, sandbox }) => {
    const pcm = noise(6);
    const path = join(sandbox.folder(), "noise.wav");
    writeFileSync(path, wavFile(pcm));
    const output = new MemoryOutput();
    const device = await here.device(speaker("Ours", output));
    const client = await lan.startReference("SinkClient", path, "raw");
    await vi.waitFor(() => expect(output.pcm.length).toBe(pcm.length), { timeout: 20_000, interval: 200 });
    expect(output.pcm.equals(pcm)).toBe(true);
    client.child.stdin.write("volume 30%\nmute 1\n");
    await vi.waitFor(() => expect(device.sink.level).toEqual({ volume: 30, mute: true }), 5_000);
  });
});

describe.runIf(hasReference("OnboardingClient"))("OnboardingClient", () => {
  // It gets no further: it puts itself under a Security 2.0 policy that forbids calls to such a peer.
  test("authenticates with our new device under ECDHE_SPEKE", async ({ lan, here }) => {
    const joiners = [];
    const device = await here.device({
      ...newDevice(systemClock),
      accept: async (joiner) => joiners.push(joiner) > 0,
    });
    const client = await lan.startReference("OnboardingClient", "-wifi", "Home", "-speke", "000000");
    client.child.stdin.write("a Wi-Fi password\n\n");
    await vi.waitFor(() => expect(device.bus.security.mechanismOf(joiners[0])).toBe("ECDHE_SPEKE"), 10_000);
  });
});

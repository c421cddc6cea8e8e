import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { startMqttBridge } from "../../core/bridges/mqtt/mqtt-bridge.ts";
import { FakeClock } from "../../core/testing/fake-clock.ts";
import { World } from "../../core/testing/world.ts";

const PATIENCE_MS = 30_000;

export const choices = ({ excluded = [], chosen = [] } = {}) => ({
  devices: { includesOthers: true, included: [], excluded },
  chosen,
});

/** Devices and controllers on the in-memory network, with bridges to a real broker. */
export function mqttHouse() {
  const world = new World();
  const bridges = [];

  /** The house's time runs meanwhile. A bridge's runs only while it is failing or starting, so no command is late. */
  async function until(condition: () => unknown) {
    const deadline = performance.now() + PATIENCE_MS;
    while (!(await condition())) {
      if (performance.now() > deadline) {
        throw new Error(
          `Still waiting for ${condition}: ${JSON.stringify(bridges.map(({ status }) => status))}`,
        );
      }
      await world.clock.advance(50);
      for (const { clock, status } of bridges) if (!status.isRunning) await clock.advance(25);
      await sleep(2);
    }
  }

  async function app(options = {}) {
    const host = await world.run(world.appHost({ isApp: true, ...options }));
    const api = world.client(host);
    const idOf = async ({ name }) => (await world.run(api.devices.find({ query: name }))).id;
    return { host, api, idOf };
  }

  async function bridge({ api }, config, chosen = choices()) {
    const clock = new FakeClock();
    // A later one is younger.
    clock.suspend(bridges.length);
    const status = { isRunning: false, failures: [], problems: [] };
    const report = {
      running: () => (status.isRunning = true),
      failing(message) {
        status.isRunning = false;
        status.failures.push(message);
      },
      problem: (message) => status.problems.push(message),
    };
    const start = {
      config: { prefix: "joynery", discoveryPrefix: "homeassistant", ...config },
      report,
      clock,
    };
    const started = await startMqttBridge(api, { ...start, choices: chosen });
    bridges.push({ clock, status });
    onTestFinished(() => clock.runUntil(started.close()));
    return { ...started, clock, status, config: start.config };
  }

  return { world, until, app, bridge };
}

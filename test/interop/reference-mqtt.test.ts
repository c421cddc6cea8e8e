// The reference's thin lamp on a real Mosquitto, through `joynery serve --mqtt`.
import { expect } from "vitest";
import { test } from "../support/fixtures.ts";
import { hasReference, ON_BRIDGE } from "../support/lan.ts";
import { hasMosquitto, startMosquitto } from "../support/mosquitto.ts";
import { JOYNERY } from "../support/processes.ts";

const PATIENCE = { timeout: 30_000 };

test.runIf(hasMosquitto && hasReference("LampService"))(
  "LampService is a light that takes commands, and keeps its topics through a death and a restart",
  async ({ lan, sandbox }) => {
    const broker = await startMosquitto(sandbox);
    const { retained, publish, payloadsOf } = await broker.client();
    const lamp = await lan.startReference("LampService");
    const serve = () => sandbox.start([...JOYNERY, "serve", "--mqtt", broker.url], { env: ON_BRIDGE });
    const first = serve();
    const retains = (topic, payload) => expect.poll(() => retained.get(topic), PATIENCE).toBe(payload);
    const lights = () => [...retained.keys()].filter((topic) => topic.startsWith("homeassistant/light/"));
    const errors = () => payloadsOf("joynery/bridge/error").map((payload) => JSON.parse(payload).topic);

    await expect.poll(lights, PATIENCE).toHaveLength(1);
    const announced = lights();
    const [{ id }] = JSON.parse(retained.get("joynery/bridge/devices"));
    const brightness = `joynery/${id}/brightness`;
    await retains(`joynery/${id}/availability`, "online");

    await publish(`${brightness}/set`, "35");
    await lamp.printed(/Brightness(=| to )1503238553/);
    await retains(brightness, "35");
    await publish(`${brightness}/set`, "101");
    await expect.poll(errors, PATIENCE).toEqual([`${brightness}/set`]);

    await first.stop("SIGKILL");
    await retains("joynery/bridge/availability", "offline");
    serve();
    await retains("joynery/bridge/availability", "online");
    await retains(`joynery/${id}/availability`, "online");
    await publish(`${brightness}/set`, "60");
    await retains(brightness, "60");

    await lamp.stop("SIGKILL");
    await retains(`joynery/${id}/availability`, "offline");
    await publish(`${brightness}/set`, "10");
    await expect.poll(errors, PATIENCE).toHaveLength(2);
    expect([retained.get(brightness), lights()]).toEqual(["60", announced]);
  },
);

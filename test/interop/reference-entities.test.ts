// The reference oven and lamp as entities: by commands beside a running `serve`, and by a program.
import { expect, vi } from "vitest";
import { openController } from "../../core/index.ts";
import { entityOf, valuesOf } from "../../core/testing/entities.ts";
import { test as base } from "../support/fixtures.ts";
import { BRIDGE, hasReference, ON_BRIDGE } from "../support/lan.ts";
import { JOYNERY } from "../support/processes.ts";

// Well below the time after which a device is read anyway.
const SOON = { timeout: 5_000, interval: 50 };
const FOUND = { timeout: 30_000, interval: 200 };

const test = base.extend({
  async house({ sandbox, lan: _ }, use) {
    const { dataDir } = sandbox;
    const options = { env: { ...ON_BRIDGE, LC_ALL: "en_GB.UTF-8" } };
    const start = (...args) => sandbox.start([...JOYNERY, ...args], options);
    const json = async (...args) => {
      const result = await sandbox.run([...JOYNERY, ...args, "--json"], options);
      expect(result.status, result.stderr).toBe(0);
      return JSON.parse(result.stdout);
    };
    const watchBy = async (how) => {
      const api = await openController({ dataDir, interfaces: [BRIDGE], ...how });
      sandbox.defer(() => api.close());
      const program = { api, state: undefined };
      void api.entities.watch({}, ({ devices }) => (program.state = devices[0] ?? program.state));
      await vi.waitFor(() => expect(program.state?.entities[0]?.available).toBe(true), FOUND);
      return program;
    };
    await start("serve").printed(/http\S+/);
    await use({ start, json, watchBy });
  },
});

test.runIf(hasReference("ControlPanelSample"))("the oven", async ({ lan, house }) => {
  const oven = await lan.startReference("ControlPanelSample");
  const program = await house.watchBy();
  expect(await program.api.host.describe()).toMatchObject({ isApp: true });
  const { id, name, entities } = await house.json("state", program.state.id);
  expect(entities).toMatchObject([
    { key: "CurrentTemp", type: "text", writable: false },
    { key: "heatProperty", type: "choice", unit: "Degrees" },
    { key: "ovenAction", type: "button" },
    { key: "lightAction", type: "button", options: [{ label: "Yes" }, { label: "No" }, { label: "Cancel" }] },
  ]);
  const watch = house.start("state", id, "--watch");
  await watch.printed(/lightAction/);

  expect(valuesOf(await house.json("control", name, "heatProperty=225")).heatProperty).toBe(225);
  await vi.waitFor(() => expect(valuesOf(program.state).heatProperty).toBe(225), SOON);
  await program.api.entities.set({ id, values: { heatProperty: 200, ovenAction: null } });
  await watch.printed(/heatProperty {2}200/);
  await house.json("control", name, "lightAction=no");
  await oven.printed(/Starting the Oven[^]*Action2 was/);

  // Nothing but the oven's signal tells of a change by another controller.
  const stranger = await house.watchBy({ alone: true });
  await stranger.api.entities.set({ id: stranger.state.id, values: { heatProperty: 175 } });
  await watch.printed(/heatProperty {2}175/);
  expect(valuesOf(await house.json("state", name)).heatProperty).toBe(175);
});

test.runIf(hasReference("LampService"))("the lamp", async ({ lan, house }) => {
  const lamp = await lan.startReference("LampService");
  const program = await house.watchBy();
  const [{ id, ...state }] = await house.json("state");
  expect(Object.keys(valuesOf(state))).toEqual(["power", "brightness", "color", "colorTemperature"]);
  expect(entityOf(state, "colorTemperature")).toMatchObject({ min: 2_700, max: 5_000 });
  const watch = house.start("state", "--watch");
  await watch.printed(/colorTemperature/);

  await house.json("control", id, "power=on", "brightness=100", "color=#80ffff", "colorTemperature=4800");
  await lamp.printed(
    /Hue=2147483647,Saturation=2147483647,colorTemp=858993459,Brightness=4294967294,OnOff=1/,
  );
  const values = { power: true, brightness: 100, color: "#80ffff", colorTemperature: 4_800 };
  await vi.waitFor(() => expect(valuesOf(program.state)).toEqual(values), SOON);

  await program.api.entities.set({ id, values: { brightness: 0 } });
  await lamp.printed(/Updating Brightness to 0\b/);
  await watch.printed(/brightness {2}0 %/);

  await lamp.stop();
  await vi.waitFor(() => expect(program.state.online).toBe(false), FOUND);
  await watch.printed(/offline/);
});

// `state` and `control` of the built program.
import { expect } from "vitest";
import { Property } from "../core/services/control-panel/widgets.ts";
import { oven } from "../core/simulator/devices.ts";
import { valuesOf } from "../core/testing/entities.ts";
import { deviceWith } from "../core/testing/panels.ts";
import { failure, test } from "./support/cli.ts";
import { startersOn } from "./support/fixtures.ts";
import { JOYNERY } from "./support/processes.ts";

const ENGLISH = { env: { LC_ALL: "en_GB.UTF-8" } };

test("a command that works alone reads, sets and presses", async ({ sandbox, joynery, json }) => {
  await startersOn("lo", sandbox).device(oven("Oven"));
  const { stdout } = await joynery(["state", "Oven"], ENGLISH);
  expect(stdout).toMatch(/^ +temperature +Temperature +180 °C +50 to 250 by 5$/m);
  expect(stdout).toMatch(/^ +stop +Stop +a press +\[unavailable\]$/m);

  expect(await joynery(["control", "Oven", "light=on", "light=off"])).toEqual(
    failure(2, "light is given twice"),
  );
  expect(await joynery(["control", "Oven", "start", "temperature=999"])).toEqual(
    failure(1, "temperature takes a number from 50 to 250"),
  );
  expect(await joynery(["control", "Oven", "start", "temperature=200"])).toMatchObject({
    status: 0,
    stdout: "start        pressed\ntemperature  200 °C\n",
  });
  const [state, ...others] = await json(["state", "--timeout", "2"], ENGLISH);
  expect([Object.keys(state), others]).toEqual([["id", "name", "online", "entities"], []]);
  expect(valuesOf(state)).toMatchObject({ temperature: 200, status: "Preheating…" });
});

test("beside serve, a watch shows a command's change, and outlasts the device", async ({ sandbox, json }) => {
  const here = startersOn("lo", sandbox);
  const device = await here.device(oven("Oven"));
  await sandbox.start([...JOYNERY, "serve"]).printed(/http\S+/);
  const watch = sandbox.start([...JOYNERY, "state", "Oven", "--watch"]);
  await watch.printed(/keyTones/);
  expect(valuesOf(await json(["control", "Oven", "light=on"])).light).toBe(true);
  await watch.printed(/Z {2}Oven {2}light {2}on\n/);

  await device.close();
  await watch.printed(/Oven {2}(offline|The connection to Oven was lost)/);
  await here.device(oven("Oven"));
  await watch.printed(/Oven {2}light {2}off\n/);
});

test("secured entities need the passcode, and the others do not", async ({ sandbox, joynery, json }) => {
  const widgets = [
    new Property("open", { type: "boolean" }),
    new Property("code", { type: "uint16", secured: true }),
  ];
  await startersOn("lo", sandbox).device({ ...deviceWith(...widgets), passcode: "1234" });
  await sandbox.start([...JOYNERY, "serve"]).printed(/http\S+/);
  const giving = (passcode) => ({ env: { JOYNERY_PASSCODE: passcode } });

  expect(await json(["state", "Gadget"])).toMatchObject({ problem: { code: "passcode-required" } });
  expect(await joynery(["control", "Gadget", "code=5"])).toEqual(failure(1, "needs its passcode"));
  expect(await joynery(["control", "Gadget", "code=5"], giving("9999"))).toEqual(
    failure(1, "not the passcode"),
  );
  expect(valuesOf(await json(["control", "Gadget", "code=5"], giving("1234")))).toEqual({
    open: false,
    code: 5,
  });
  expect(await joynery(["control", "Gadget", "code=6"], giving("9999"))).toEqual(
    failure(1, "not the passcode"),
  );
  expect(valuesOf(await json(["state", "Gadget"], giving("1234"))).code).toBe(5);
});

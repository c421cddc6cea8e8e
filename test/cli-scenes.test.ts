// `scene` of the built program.
import { expect } from "vitest";
import { systemClock } from "../core/net/clock.ts";
import { Property } from "../core/services/control-panel/widgets.ts";
import { lightOf, toRaw } from "../core/services/lamp/light.ts";
import { oven } from "../core/simulator/devices.ts";
import { lamp } from "../core/simulator/lamp.ts";
import { deviceWith } from "../core/testing/panels.ts";
import { failure, test } from "./support/cli.ts";
import { startersOn } from "./support/fixtures.ts";
import { JOYNERY } from "./support/processes.ts";

test("alone, a scene is saved, waits for its devices, and names one that is gone", async ({
  sandbox,
  joynery,
  json,
}) => {
  const here = startersOn("lo", sandbox);
  const desk = lamp(systemClock, "Desk");
  await here.device(desk);
  const level = new Property("level", { type: "uint16", value: 3, secured: true });
  const gadget = await here.device({ ...deviceWith(level), passcode: "1234" });
  const giving = (passcode) => ({ env: { JOYNERY_PASSCODE: passcode } });

  const save = ["scene", "save", "Work", "Desk", "Gadget", "--pick"];
  expect(await joynery([...save, "level"])).toEqual(failure(2, '--pick "Gadget:level"'));
  expect(await joynery([...save, "gadget:level"])).toEqual(failure(1, "needs its passcode"));
  expect(await joynery([...save, "gadget:level"], giving("1234"))).toMatchObject({
    status: 0,
    stdout: "Work\n  Desk    power on, brightness 80 %, colorTemperature 2700 K\n  Gadget  level 3\n",
  });

  level.value = 9;
  expect(await joynery(["scene", "run", "work"], giving("9999"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not the passcode"),
  });
  expect(await json(["scene", "run", "work"], giving("1234"))).toMatchObject({ name: "Work", ok: true });
  expect(level.value).toBe(3);

  await gadget.close();
  desk.bulb.state.Brightness = toRaw("brightness", 5);
  const { status, stdout, stderr } = await joynery(["scene", "run", "Work", "--timeout", "2", "--json"]);
  expect([status, lightOf(desk.bulb.state).brightness]).toEqual([1, 80]);
  expect(JSON.parse(stdout).devices.map(({ problem }) => problem?.code)).toEqual([
    undefined,
    "device-offline",
  ]);
  expect(JSON.parse(stderr.trim().split("\n").at(-1)).error).toEqual({
    code: "device-offline",
    message: expect.stringContaining("Gadget is offline"),
  });
});

test("beside serve, an appliance is left out, and scenes outlast a kill", async ({
  sandbox,
  joynery,
  json,
}) => {
  const here = startersOn("lo", sandbox);
  const desk = lamp(systemClock, "Desk");
  await here.device(desk);
  await here.device(oven("Oven"));
  const serve = sandbox.start([...JOYNERY, "serve"]);
  await serve.printed(/http\S+/);

  expect(await joynery(["scene", "save", "Evening", "Desk", "Oven"])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("Oven is left out"),
  });
  expect(await joynery(["scene", "save", "Hot", "Oven", "--pick", "start"])).toEqual(
    failure(1, "never presses"),
  );
  expect(await joynery(["scene", "lights-off"])).toMatchObject({ status: 0, stdout: "Desk  followed\n" });
  expect(desk.bulb.state.OnOff).toBe(false);

  await serve.stop("SIGKILL");
  expect(await json(["scene", "rename", "evening", "Night"])).toMatchObject([{ name: "Night" }]);
  expect(await json(["scene", "run", "Night"])).toMatchObject({ ok: true, devices: [{ name: "Desk" }] });
  expect(desk.bulb.state.OnOff).toBe(true);
  expect(await json(["scene", "delete", "Night"])).toEqual([]);
  expect(await joynery(["scene", "run", "Night"])).toEqual(failure(1, 'There is no scene "Night".'));
});

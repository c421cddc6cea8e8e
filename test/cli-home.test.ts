// `home` of the built program.
import { expect } from "vitest";
import { oven, speaker } from "../core/simulator/devices.ts";
import { failure, test } from "./support/cli.ts";
import { startersOn } from "./support/fixtures.ts";

test("commands that work alone arrange rooms, also with a device that is offline", async ({
  sandbox,
  joynery,
  json,
}) => {
  const here = startersOn("lo", sandbox);
  const devices = [await here.device(oven("Oven")), await here.device(speaker("Radio"))];
  for (const room of ["Den", "Kitchen"]) await json(["home", "add", room]);
  expect(await joynery(["home", "put", "Attic", "Oven"])).toEqual(failure(1, 'There is no room "Attic".'));
  expect(await joynery(["home", "put", "Den", "Oven", "Nobody", "--timeout", "0.5"])).toMatchObject({
    status: 1,
  });
  await json(["home", "put", "kitchen", "Radio", "Oven"]);
  await Promise.all(devices.map((device) => device.close()));

  await json(["home", "favourite", "Oven"]);
  await json(["home", "move", "Den"]);
  expect((await joynery(["home", "rename", "Den", "Study"])).stdout).toMatch(
    /^\(favourites\) +Oven\nKitchen +Radio, Oven\nStudy\s*$/,
  );
  await json(["home", "take-out", "Radio"]);
  await json(["home", "unfavourite", "Oven"]);
  const id = expect.any(String);
  expect(await json(["home", "delete", "Study"])).toEqual({
    rooms: [{ id, name: "Kitchen", devices: [{ id, name: "Oven" }] }],
    favourites: [],
    unplaced: [{ id, name: "Radio" }],
  });
});

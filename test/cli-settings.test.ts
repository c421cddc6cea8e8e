import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { failure, test, UNLOCKED } from "./support/cli.ts";

test("settings go from one device to others, with a result for each", async ({
  start,
  joynery,
  json,
  sandbox,
}) => {
  await Promise.all(["A", "B"].map((name) => start("simulate", "oven", "--name", name)));
  await json(["config", "set", "A", "--language", "de", "WelcomeMessage=Grüß dich"], UNLOCKED);
  const file = join(sandbox.folder(), "a.json");
  await json(["config", "export", "A", "--file", file]);
  const input = readFileSync(file, "utf8");

  const unconfirmed = await joynery(["config", "import", "B"], { ...UNLOCKED, input });
  expect(unconfirmed).toEqual(failure(2, `WelcomeMessage (de): "Was gibt es heute?" -> "Grüß dich"`));
  const done = await joynery([
    "config",
    "import",
    "B",
    "C",
    "--file",
    file,
    "--yes",
    "--json",
    "--timeout",
    "3",
  ]);
  expect([done.status, JSON.parse(done.stdout)]).toMatchObject([
    1,
    [
      { name: "B", ok: true, omissions: [{ key: "DeviceName", reason: "name" }] },
      { name: "C", ok: false, error: expect.stringContaining("No device called") },
    ],
  ]);
  expect((await json(["config", "export", "B"])).languages.de).toEqual({
    DeviceName: "B",
    WelcomeMessage: "Grüß dich",
  });
});

test("what cannot be applied is said beforehand, and a name's language is told", async ({
  start,
  joynery,
}) => {
  await start("simulate", "oven");
  const config = (verb, args, input?) =>
    joynery(["config", verb, "Kitchen Oven", ...args], { ...UNLOCKED, input });
  expect(await config("set", ["TemperatureOffset=1,5"])).toEqual(failure(1, "Write decimals with a point"));
  expect(await config("set", ["TemperatureOffset=1e999"])).toEqual(failure(1, "too large"));
  expect(await config("passcode", ["--yes"], "x".repeat(70_000))).toEqual(failure(1, "over 64 KiB"));

  const settings = { DisplayBrightness: 300, ChildLock: true };
  const input = JSON.stringify({ format: "joynery-settings", version: 1, settings });
  const preview = await config("import", ["--dry-run"], input);
  expect(preview.stdout).toMatch(
    /1 of 2 can be changed\n {2}DisplayBrightness: cannot be applied\..*0 to 255/,
  );
  expect(preview).toMatchObject({ status: 1, stderr: expect.stringContaining("would be incomplete") });

  expect(await config("set", ["DeviceName=Stove", "DefaultLanguage=de"])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('"Küchenofen". To change that one, add --language de.'),
  });
});

test("devices and passcodes are remembered and forgotten", async ({ start, joynery, json }) => {
  const oven = await start("simulate", "oven");
  await json(["devices", "remember-passcode", "Kitchen Oven"], UNLOCKED);
  expect(await json(["devices"])).toMatchObject([
    { name: "Kitchen Oven", passcodeRemembered: true, factoryPasscode: true },
  ]);
  await json(["devices", "forget-passcode", "Kitchen Oven", "--yes"]);
  expect(await joynery(["config", "get", "Kitchen Oven"])).toEqual(failure(1, "needs its passcode"));
  await oven.stop();
  expect(await json(["discover", "--timeout", "0.5"])).toEqual([]);
  await json(["devices", "forget", "Kitchen Oven", "--yes"]);
  expect(await json(["devices"])).toEqual([]);
});

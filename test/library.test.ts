// The manual's examples, compiled and run outside the project against the installed library.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { test } from "./support/cli.ts";
import { installedProject } from "./support/installed.ts";
import { Sandbox } from "./support/processes.ts";

/** Each example starts with a comment that names its file. */
const EXAMPLES = Object.fromEntries(
  readdirSync("docs/maker")
    .flatMap((page) => [...readFileSync(`docs/maker/${page}`, "utf8").matchAll(/```ts\n([^]*?)```/g)])
    .map(([, code]) => [code.match(/^\/\/ ([\w-]+)\.ts\n/)[1], code]),
);
const STARTED = 'console.log("Started");\n';

EXAMPLES.service += STARTED;
EXAMPLES.client += '// @ts-expect-error\n() => lamp.methods.Fade({ level: "dim" });\n';
EXAMPLES["porch-light"] += STARTED;
EXAMPLES.kettle += `${STARTED}// @ts-expect-error\n() => (heat.value = "hot");\n`;

const project = new Sandbox();
let folder;
const example = (name) => [process.execPath, join(folder, `${name}.js`)];

beforeAll(async () => {
  folder = await installedProject(project);
  const files = Object.entries(EXAMPLES).map(([name, code]) => {
    writeFileSync(join(folder, `${name}.ts`), code);
    return join(folder, `${name}.ts`);
  });
  const flags = "--strict --module nodenext --target es2022 --types node".split(" ");
  const compiled = await project.run([
    process.execPath,
    "node_modules/typescript/bin/tsc",
    ...flags,
    ...files,
  ]);
  expect(compiled).toMatchObject({ status: 0, stdout: "" });
}, 120_000);
afterAll(() => project.dispose());

test("one program dims a lamp, and another sees it", async ({ sandbox, start }) => {
  await start("simulate", "lamp");
  const watch = sandbox.start(example("watch"));
  await watch.printed(/Reading Lamp power=true brightness=80/);
  expect(await sandbox.run(example("dim"))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("power true\nbrightness 40\n"),
  });
  await watch.printed(/Reading Lamp power=true brightness=40/);
});

test("a service and its client", async ({ sandbox }) => {
  await sandbox.start(example("service")).printed(/Started/);
  expect(await sandbox.run(example("client"))).toMatchObject({
    status: 0,
    stdout: "Now 128\nFrom 255 to 128\n",
  });
});

test("a secure pair", async ({ sandbox }) => {
  expect(await sandbox.run(example("secure-pair"))).toMatchObject({
    status: 0,
    stdout: "Opened under ECDHE_SPEKE\n",
  });
});

test("a device with About and Config", async ({ sandbox, json }) => {
  const device = sandbox.start(example("porch-light"));
  await device.printed(/Started/);
  expect(await json(["about", "Porch Light"])).toMatchObject({ Manufacturer: "Example Ltd" });
  const changed = await json(["config", "set", "Porch Light", "Minutes=10"], {
    env: { JOYNERY_PASSCODE: "314159" },
  });
  expect(changed).toMatchObject({ Room: "Porch", Minutes: 10 });
  await device.printed(/Minutes: 10/);
});

test("a device with a panel", async ({ sandbox, json }) => {
  await sandbox.start(example("kettle")).printed(/Started/);
  await json(["panel", "set", "Kettle", "heat", "80"]);
  await json(["panel", "run", "Kettle", "boil"]);
  expect(await json(["notifications", "--count", "1", "--timeout", "10"])).toMatchObject({
    text: "Heating to 80 °C.",
  });
});

test("a feed", async ({ sandbox, start }) => {
  const recording = join(sandbox.folder(), "out.wav");
  await start("sink", "--name", "Living Room Speaker", "--record", recording);
  expect(await sandbox.run(example("feed"))).toMatchObject({ status: 0, stdout: "complete \n" });
  // A second of mono at 48 kHz, after the header.
  expect(readFileSync(recording)).toHaveLength(44 + 96_000);
});

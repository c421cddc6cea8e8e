// The screen of a device that has entities, and no screen made for it.
import { HostedDevice } from "../core/device/hosted-device.ts";
import { kettle } from "../core/testing/kettle.ts";
import { hasTerminal, inTerminal, JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

/** A kettle, and a `serve` that has a driver for it. */
async function serveKettle(sandbox, overrides = {}) {
  const { spec, state } = kettle("Tea Kettle");
  const device = await HostedDevice.start({ ...spec, ...overrides }, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const server = sandbox.start([process.execPath, "--import", "tsx", "e2e/serve-with-kettle.ts"], {
    cwd: process.cwd(),
  });
  const [url] = await server.printed(/http\S+/);
  return { device, state, url };
}

test("a device with only a driver opens on its entities, which a command changes too", async ({
  sandbox,
  page,
}) => {
  const { device, state, url } = await serveKettle(sandbox);
  await page.goto(url);
  await page.getByRole("option", { name: "Tea Kettle" }).click();
  const button = (name) => page.getByRole("button", { name, exact: true });
  const target = page.getByRole("slider", { name: "Target temperature" });
  const whistled = page.getByRole("status", { name: "Whistled" });

  await expect(page.getByRole("tab", { selected: true })).toHaveText("Controls");
  await target.press("ArrowRight");
  await expect.poll(() => state.target).toBe(85);
  await sandbox.run([...JOYNERY, "control", "Tea Kettle", "targetTemperature=60"]);
  await expect(target).toHaveAttribute("aria-valuetext", "60 °C");

  await expect(whistled).toHaveText("Not yet");
  await button("Brew tea…").click();
  await expect(page.getByRole("dialog")).toContainText("Is there water in the kettle?");
  await button("Cancel").click();
  await button("Brew tea…").click();
  expect(state.received).toEqual([]);
  await button("Brew tea").click();
  await expect(whistled).toHaveText(/^At .* · Pitch: 880/);
  await expectAccessible(page);

  await device.close();
  await expect(page.getByRole("heading", { name: "Tea Kettle is offline" })).toBeVisible({ timeout: 30_000 });
});

test("a device that refuses the connection says so, and is tried again on request", async ({
  sandbox,
  page,
}) => {
  let isBusy = true;
  const { url } = await serveKettle(sandbox, { accept: async () => !isBusy });
  await page.goto(url);
  await page.getByRole("option", { name: "Tea Kettle" }).click();
  await expect(page.getByText("Tea Kettle refused the connection")).toBeVisible();
  isBusy = false;
  await page.getByRole("button", { name: "Try again" }).click();
  await expect(page.getByRole("slider", { name: "Target temperature" })).toBeVisible();
});

test("control presses a button that asks first only when the person agrees", async ({ sandbox }) => {
  test.skip(!hasTerminal, "It needs `script` for a terminal");
  const { state } = await serveKettle(sandbox);
  const brew = [...JOYNERY, "control", "Tea Kettle", "targetTemperature=60", "brew"];
  const answerInTerminal = async (answer) => {
    const terminal = sandbox.start(inTerminal(brew));
    await terminal.printed(/Is there water in the kettle\?/);
    terminal.child.stdin.write(`${answer}\r`);
    return terminal.exited;
  };

  expect(await sandbox.run(brew)).toMatchObject({ status: 2, stderr: expect.stringContaining("Add --yes") });
  expect(await sandbox.run([...JOYNERY, "control", "Tea Kettle", "brew=on"])).toMatchObject({ status: 2 });
  expect(await answerInTerminal("n")).toBe(1);
  expect(state).toMatchObject({ target: 80, received: [] });

  const boilsBefore = state.boils;
  expect(await answerInTerminal("y")).toBe(0);
  expect(await sandbox.run([...brew, "--yes"])).toMatchObject({ status: 0 });
  expect(state).toMatchObject({ target: 60, boils: boilsBefore + 2n });
});

test("entities are unlocked, refused and coloured", async ({ house }) => {
  const { page } = house;
  // The page is told that no device has a screen of its own.
  await page.routeWebSocket(/\/bridge/, (socket) => {
    const server = socket.connectToServer();
    server.onMessage((text) => socket.send(text.replace(/"(controls|lamp)",(?=[^[\]]*"entities"\])/g, "")));
  });
  await page.reload();

  await house.row("Washing Machine").click();
  await expect(house.reading("Cycles")).toHaveText("Needs the passcode");
  await house.button("Unlock…").click();
  await house.unlock();
  await expect(house.reading("Washes so far")).toHaveText("412");

  await page.getByLabel("Start in", { exact: true }).fill("-5");
  await house.button("Start").click();
  await expect(page.getByRole("alert")).toHaveText([/^Start in /, /Nothing was done/]);
  await expect(house.reading("Now")).toHaveText("Ready");
  await page.getByLabel("Start in", { exact: true }).fill("0");
  await house.button("Start").click();
  await expect(house.button("Start")).toBeDisabled();
  await house.button("Stop…").click();
  await house.confirm("Stop now");
  await expect(house.reading("Now")).toHaveText("Ready");

  await house.row("Reading Lamp").click();
  await page.getByLabel("Colour", { exact: true }).fill("#000000");
  await expect(page.getByRole("alert")).toHaveText(
    "Colour cannot take that. For no light, set power to off.",
  );
  await page.getByLabel("Colour", { exact: true }).fill("#0000ff");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await house.row("Washing Machine").click();
  await house.row("Reading Lamp").click();
  await expect(page.getByLabel("Colour", { exact: true })).toHaveValue("#0000ff");
  await expectAccessible(page);
});

// Standard appliances, each of which looks like what it is.
import { HostedDevice } from "../core/device/hosted-device.ts";
import { Appliance } from "../core/services/appliance/device-part.ts";
import { simulate } from "../core/simulator/house.ts";
import { standardDevice } from "../core/simulator/standard/standard-device.ts";
import { expect, expectAccessible, test, type App } from "./fixtures.ts";

const LOOPBACK = { interfaces: ["lo"] };
const [READY, WORKING, PAUSED] = [2, 1, 4];

const card = ({ page }: App, name: string) => page.getByRole("main").getByRole("listitem", { name });
const goHome = ({ page }: App) => page.goBack();

function washer() {
  const commands = [];
  const part = new Appliance("washer", {
    CycleControl: {
      OperationalState: READY,
      SupportedOperationalStates: [READY, WORKING, PAUSED],
      SupportedOperationalCommands: [0, 1, 2, 3],
      ExecuteOperationalCommand: ({ command }) => void commands.push(command),
    },
    LaundryCyclePhase: { CyclePhase: 2, SupportedCyclePhases: [1, 2, 3, 4] },
    Timer: { EstimatedTimeToEnd: 5_400 },
    RemoteControllability: { IsControllable: true },
    Alerts: { descriptions: { 0x8001: "The <b>drain</b> is blocked." } },
  });
  const about = { name: "Washer", model: "W", description: "W", location: "" };
  return { spec: standardDevice({ ...about, parts: [part] }), values: part.values, commands };
}

test("appliances say what they are doing, and unlocking and starting ask first", async ({
  launch,
  sandbox,
}) => {
  const { spec, values, commands } = washer();
  const kinds = ["lock", "plug", "fridge", "thermostat"] as const;
  const devices = await Promise.all([
    HostedDevice.start(spec, LOOPBACK),
    ...kinds.map((kind) => simulate(kind, undefined, LOOPBACK)),
  ]);
  sandbox.defer(() => Promise.all(devices.map((device) => device.close())));
  const app = await launch();
  const { page } = app;
  const status = app.reading("Status");
  const open = (name) => app.button(name, card(app, name)).click();

  await test.step("cards show them unasked, and only the plug can be switched there", async () => {
    await expect(card(app, "Front Door")).toContainText("Locked");
    await expect(card(app, "Fridge Freezer")).toContainText(/Refrigerator[\d.]+ °CFreezer-[\d.]+ °C/);
    await expect(card(app, "Hall Thermostat")).toContainText("Set to 21 °C");
    await expect(card(app, "Washer")).toContainText("Ready");
    await page.getByRole("switch").click();
    await expect(card(app, "Desk Plug")).toContainText("0 W · Off");
  });

  await test.step("the lock", async () => {
    await open("Front Door");
    await app.button("Unlock…").click();
    await app.confirm("Cancel");
    await expect(status).toHaveText("Locked");
    await app.button("Unlock…").click();
    await app.confirm("Unlock");
    await expect(status).toHaveText("Unlocked");
    await goHome(app);
  });

  await test.step("the thermostat", async () => {
    await open("Hall Thermostat");
    await app.button("Warmer").dblclick();
    await expect(status).toContainText("Set to 22 °C");
    await expect(page.getByRole("group", { name: /^History of/ })).toContainText("Highest");
    await expectAccessible(page);
    await goHome(app);
  });

  await test.step("the washer", async () => {
    await open("Washer");
    await app.button("Start…").click();
    await expect(page.getByRole("dialog")).toContainText("Washer");
    expect(commands).toEqual([]);
    await app.confirm("Start");
    await expect(status).toHaveText("Washing 1 h 30 min left");

    values.Alerts.Alerts = [[2, 0x8001, false]];
    values.RemoteControllability.IsControllable = false;
    await expect(page.getByRole("list", { name: "Alerts" })).toHaveText("The <b>drain</b> is blocked.");
    await expect(page.getByText("remote control switched off")).toHaveCount(1);
    await expect(app.button("Stop", page.getByRole("tabpanel"))).toBeDisabled();
    await goHome(app);
    await expect(card(app, "Washer")).toContainText("Washing · 1 h 30 min leftThe <b>drain</b> is blocked.");
    expect(commands).toEqual([0]);
  });
});

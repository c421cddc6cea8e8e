// The app, a command and a program on one controller: a change by each shows in the others.
import { openController } from "joynery";
import { BRIDGE, hasReference, Lan, ON_BRIDGE } from "../test/support/lan.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, test } from "./fixtures.ts";

/** A command and a program that watch the app's only device. */
async function besideTheApp(sandbox, env, interfaces) {
  const api = await openController({ dataDir: sandbox.dataDir, interfaces });
  sandbox.defer(() => api.close());
  expect(await api.host.describe()).toMatchObject({ isApp: true });
  const [{ id }] = await api.entities.list();
  let state;
  void api.entities.watch({ id }, ({ devices }) => (state = devices[0]));
  const watchCommand = sandbox.start([...JOYNERY, "state", id, "--watch"], { env });
  await watchCommand.printed(/KEY/);
  return {
    watchCommand,
    seenByProgram: (key) => expect.poll(() => state?.entities.find((entity) => entity.key === key).value),
    setByProgram: (values) => api.entities.set({ id, values }),
    async setByCommand(assignment) {
      expect(await sandbox.run([...JOYNERY, "control", id, assignment], { env })).toMatchObject({
        status: 0,
      });
    },
  };
}

test("a lamp @electron", async ({ sandbox, launch, start }) => {
  const [app] = await Promise.all([launch(), start("simulate", "lamp")]);
  await app.open("Reading Lamp", "Lamp");
  const brightness = app.page.getByRole("slider", { name: "Brightness" });
  const others = await besideTheApp(sandbox, {}, ["lo"]);

  await brightness.fill("51");
  await others.seenByProgram("brightness").toBe(51);
  await others.watchCommand.printed(/brightness +51 %/);

  await others.setByCommand("brightness=22");
  await expect(brightness).toHaveValue("22");
  await others.seenByProgram("brightness").toBe(22);

  await others.setByProgram({ brightness: 73 });
  await expect(brightness).toHaveValue("73");
  await others.watchCommand.printed(/brightness +73 %/);
});

test("the reference oven @electron", async ({ sandbox, launch }) => {
  test.skip(!hasReference("ControlPanelSample"), "ALLJOYN_REFERENCE_BIN must hold ControlPanelSample");
  const lan = new Lan(sandbox);
  const app = await launch([], ON_BRIDGE);
  await lan.startReference("ControlPanelSample");
  await app.rows.first().click();
  const heat = app.page.getByRole("combobox", { name: "Oven Temperature" });
  await expect(heat).toBeEnabled();
  const others = await besideTheApp(sandbox, ON_BRIDGE, [BRIDGE]);

  await heat.selectOption("Very Hot (225 Degrees)");
  await others.seenByProgram("heatProperty").toBe(225);
  await others.watchCommand.printed(/heatProperty +225/);

  await others.setByCommand("heatProperty=175");
  await expect(heat.locator(":checked")).toContainText("175");
  await others.seenByProgram("heatProperty").toBe(175);

  await others.setByProgram({ heatProperty: 200 });
  await expect(heat.locator(":checked")).toContainText("200");
  await others.watchCommand.printed(/heatProperty +200/);
});

import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("a tab that fell behind catches up and keeps its edits, and says so when Joynery stops", async ({
  sandbox,
  page,
  start,
}) => {
  const server = sandbox.start([...JOYNERY, "serve"]);
  const [url] = await server.printed(/http\S+/);
  await page.addInitScript(() => {
    window.WebSocket = class extends WebSocket {
      constructor(address) {
        super(address);
        window.apiSocket = this;
      }
    };
  });
  await page.goto(url);
  await start("simulate");
  const device = (name) => page.getByRole("option", { name });
  await device("Kitchen Oven").click();
  await page.getByRole("tab", { name: "Settings" }).click();
  await page.getByLabel("Passcode", { exact: true }).fill("000000");
  await page.getByRole("button", { name: "Unlock" }).click();
  const name = page.getByRole("textbox", { name: "Device name" });
  await name.fill("Unsaved Oven");

  // It asks for a lot, and stands still before it has read any.
  const session = await page.context().newCDPSession(page);
  await session.send("Debugger.enable");
  const frozen = page.evaluate(`
    for (let count = 0; count < 3000; count++) {
      apiSocket.send(JSON.stringify({ id: -1 - count, name: "traffic.exportCapture" }));
    }
    debugger;`);
  await server.printed(/A tab fell 16 MB behind/);
  await start("simulate", "lamp", "--name", "Late Lamp");
  await session.send("Debugger.resume");
  await frozen;

  await expect(page.getByText("This page lost touch with Joynery, and is up to date again.")).toBeVisible();
  await expect(device("Late Lamp")).toBeVisible();
  await expect(device("Kitchen Oven")).toBeVisible();
  await expect(name).toHaveValue("Unsaved Oven");

  await server.stop();
  await expect(page.getByRole("heading", { name: "Joynery has stopped" })).toBeVisible();
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await expect(page.getByText("The connection to Joynery was lost").first()).toBeVisible();
  await expect(name).toHaveValue("Unsaved Oven");
});

test("a panel is live again after a lost connection, and nothing clicked meanwhile is done", async ({
  house,
}) => {
  const { page } = house;
  let isCut = false;
  let connection;
  await page.routeWebSocket(/\/bridge/, (socket) => {
    connection = socket;
    if (isCut) socket.close();
    else socket.connectToServer();
  });
  await page.reload();
  await house.open("Washing Machine", "Controls");
  await expect(house.reading("Now")).toHaveText("Ready");

  isCut = true;
  await connection.close();
  await expect(page.getByRole("heading", { name: /Reconnecting|has stopped/ })).toBeVisible();
  await house.button("Start").click();
  await expect(page.getByText("The connection to Joynery was lost")).toBeVisible();
  const delay = page.getByRole("textbox", { name: "Start in" });
  await delay.fill("15");
  await expectAccessible(page);

  isCut = false;
  await expect(house.notices).toContainText("is up to date again");
  await expect(delay).toHaveValue("15");
  await expect(house.reading("Now")).toHaveText("Ready");
  await house.button("Start").click();
  await expect(house.reading("Now")).not.toHaveText("Ready");
});

import { JOYNERY } from "../test/support/processes.ts";
import { expect, test } from "./fixtures.ts";

test("a tab that fell behind starts afresh, and says so when Joynery stops", async ({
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
        window.bridgeSocket = this;
      }
    };
  });
  await page.goto(url);
  await start("simulate");
  const device = (name) => page.getByRole("option", { name });
  await expect(device("Kitchen Oven")).toBeVisible();

  // It asks for a lot, and stands still before it has read any.
  const session = await page.context().newCDPSession(page);
  await session.send("Debugger.enable");
  const frozen = page.evaluate(`
    for (let count = 0; count < 3000; count++) bridgeSocket.send('{"id":0,"name":"exportCapture","args":{}}');
    debugger;`);
  await server.printed(/A tab fell 16 MB behind/);
  await start("simulate", "lamp", "--name", "Late Lamp");
  await session.send("Debugger.resume");
  await frozen;

  await expect(page.getByText("This tab lost touch with Joynery, and has started afresh.")).toBeVisible();
  await expect(device("Late Lamp")).toBeVisible();
  await expect(device("Kitchen Oven")).toBeVisible();

  await server.stop();
  await expect(page.getByRole("heading", { name: "Joynery has stopped" })).toBeVisible();
});

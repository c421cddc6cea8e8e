import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "vitest";
import { oven } from "../core/simulator/devices.ts";
import { startersOn, test as base } from "./support/fixtures.ts";

const PNG = Buffer.from("\x89PNG\r\n\x1a\n and the rest", "latin1");

const test = base.extend({
  /** Reads the icon of a device that has a web server, and gives only a URL. */
  iconAt: ({ sandbox }, use) =>
    use(async (template) => {
      const requested = [];
      const server = createServer(({ url }, response) => {
        requested.push(url);
        if (url === "/moved") response.writeHead(302, { Location: "/icon" });
        response.end(url === "/icon" ? PNG : "<html><script>");
      }).listen(0, "127.0.0.1");
      sandbox.defer(() => server.close());
      await once(server, "listening");
      const here = startersOn("lo", sandbox);
      await here.device({
        ...oven(),
        icon: { mimeType: "text/html", url: template.replace("PORT", server.address().port) },
      });
      const controller = await here.controller();
      const { id } = await controller.find("Kitchen Oven", 5_000);
      return { requested, result: await controller.about.icon(id).catch(({ message }) => message) };
    }),
});

test("an icon is fetched from the device's own address, and typed by its bytes", async ({ iconAt }) => {
  expect((await iconAt("http://127.0.0.1:PORT/icon")).result).toEqual({ mimeType: "image/png", bytes: PNG });
});

test.for([
  ["http://localhost:PORT/icon", "only from the device's own address", []],
  ["ftp://127.0.0.1:PORT/icon", "only from the device's own address", []],
  ["http://127.0.0.1:PORT/moved", "cannot be fetched", ["/moved"]],
  ["http://127.0.0.1:PORT/page", "it is not an image", ["/page"]],
])("%s is refused", async ([url, reason, requested], { iconAt }) => {
  expect(await iconAt(url)).toEqual({ result: expect.stringContaining(reason), requested });
});

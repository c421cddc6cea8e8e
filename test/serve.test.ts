import { once } from "node:events";
import { get } from "node:http";
import { expect } from "vitest";
import { WebSocket } from "ws";
import { test as base } from "./support/fixtures.ts";
import { JOYNERY } from "./support/processes.ts";

const test = base.extend({
  url: async ({ sandbox }, use) =>
    use(new URL((await sandbox.start([...JOYNERY, "serve"]).printed(/http\S+/))[0])),
});

async function statusOf(url, path, headers = {}) {
  const [response] = await once(get({ host: url.hostname, port: url.port, path, headers }), "response");
  return response.resume().statusCode;
}

const openSocket = (url, search = url.search, options = {}) =>
  new WebSocket(`ws://${url.host}/bridge${search}`, options);

test("the page needs the token, our own host name and our own origin", async ({ url }) => {
  const page = `/${url.search}`;
  expect(url.hostname).toBe("127.0.0.1");
  expect(await statusOf(url, page)).toBe(200);
  expect(await statusOf(url, "/")).toBe(403);
  expect(await statusOf(url, "/?token=guess")).toBe(403);
  expect(await statusOf(url, page, { Host: `example.org:${url.port}` })).toBe(403);
  expect(await statusOf(url, page, { Origin: "http://example.org" })).toBe(403);
  expect(await statusOf(url, "/assets/..%2f..%2fjoynery.mjs")).toBe(404);
});

test("so does the WebSocket", async ({ url }) => {
  for (const socket of [
    () => openSocket(url, ""),
    () => openSocket(url, url.search, { origin: "http://example.org" }),
  ]) {
    await expect(once(socket(), "open")).rejects.toThrow("403");
  }
});

test("requests are checked, and a bad one does no harm", async ({ url }) => {
  const socket = openSocket(url);
  await once(socket, "open");
  const ask = async (name, args) => {
    socket.send(JSON.stringify({ id: 1, name, args }));
    return JSON.parse((await once(socket, "message"))[0]).outcome;
  };
  expect(await ask("constructor", {})).toMatchObject({ ok: false, error: { code: "bad-request" } });
  expect(await ask("volume.set", { id: "x", volume: "loud" })).toMatchObject({
    ok: false,
    error: { code: "bad-request" },
  });
  expect(await ask("devices.about", { id: "x" })).toMatchObject({
    ok: false,
    error: { code: "unknown-device" },
  });
  expect(await ask("devices.searchAgain", {})).toMatchObject({ ok: true });
  socket.send("not JSON");
  expect((await once(socket, "close"))[0]).toBe(1007);
  expect(await statusOf(url, `/${url.search}`)).toBe(200);
});

test("a tab that stops reading is disconnected, and another goes on", async ({ url }) => {
  const [stalled, healthy] = [openSocket(url), openSocket(url)];
  await Promise.all([once(stalled, "open"), once(healthy, "open")]);
  stalled.on("error", () => {}).pause();

  // A refusal repeats the request's name. The system's own buffers take some of these 48 MB.
  const request = JSON.stringify({ id: 1, name: "x".repeat(500_000), args: {} });
  for (let count = 0; count < 96; count++) {
    await new Promise((resolve) => stalled.send(request, resolve));
    const answered = new Promise((resolve) =>
      healthy.on("message", (data) => data.length > 500_000 && resolve()),
    );
    healthy.send(request);
    await answered;
    healthy.removeAllListeners("message");
  }

  stalled.resume();
  await expect.poll(() => stalled.readyState, { timeout: 10_000 }).toBe(WebSocket.CLOSED);
  expect(healthy.readyState).toBe(WebSocket.OPEN);
});

// `serve --host` and `pair`, as an owner runs them.
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { Browser } from "./support/browser.ts";
import { makeCertificate } from "./support/certificate.ts";
import { test } from "./support/fixtures.ts";
import { hasLan, ip } from "./support/lan.ts";
import { hasNginx, startNginx } from "./support/nginx.ts";
import { isInstalled, JOYNERY } from "./support/processes.ts";

async function serve(sandbox, flags, start = (command) => sandbox.start(command)) {
  const running = start([...JOYNERY, "serve", "--demo", ...flags]);
  const [printed] = await running.printed(/http\S+token=\S+/);
  return Object.assign(running, { url: new URL(printed) });
}

const run = (sandbox, ...args) => sandbox.run([...JOYNERY, ...args]);
const linkFrom = async (sandbox, ...args) =>
  JSON.parse((await run(sandbox, "pair", "--json", ...args)).stdout).url;

async function unlockOven(browser) {
  const api = await browser.connect();
  const { id } = await api.devices.find({ query: "Kitchen Oven" });
  return api.security.unlock({ id, passcode: "000000" }).finally(api.close);
}

describe.runIf(hasLan)("on a network", () => {
  test("nothing is offered until asked for", async ({ sandbox, lan }) => {
    expect(await run(sandbox, "pair")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("No Joynery"),
    });
    const host = await lan.addHost();
    const { url } = await serve(sandbox, [], host.start);
    for (const port of [url.port, 9960]) {
      await expect(new Browser(`http://${host.address}:${port}`).request("health")).rejects.toThrow(
        "ECONNREFUSED",
      );
    }
    expect(await run(sandbox, "pair")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--host"),
    });
  });

  test("a browser pairs, outlasts a kill, and is revoked at once", async ({ sandbox, lan }) => {
    const host = await lan.addHost();
    const first = await serve(sandbox, ["--host"], host.start);
    const link = await linkFrom(sandbox, "--name", "Sofa");
    expect(link).toMatch(/^http:\/\/10\.77\.0\.2:9960\/pair#[\w-]{19}$/);

    const stranger = new Browser(link);
    expect(await stranger.session()).toEqual({ status: "unpaired" });
    expect(await stranger.request("health")).toMatchObject({ status: 200, body: '{"status":"ok"}' });
    // The token counts only on the computer itself, whatever the headers claim.
    const asLocal = { Host: first.url.host, Origin: first.url.origin };
    for (const headers of [{}, asLocal]) {
      await expect(stranger.openSocket(headers, `bridge${first.url.search}`)).rejects.toThrow("403");
    }
    expect((await stranger.request("/", { headers: { Host: "rebound.example:9960" } })).status).toBe(403);

    const phone = await Browser.pair(link);
    await expect(Browser.pair(link)).rejects.toThrow("has been used");
    await expect(phone.openSocket({ Origin: "http://10.77.0.2:8080" })).rejects.toThrow("403");
    expect((await phone.request("upload", { method: "POST", body: "x" })).status).toBe(403);
    await expect(unlockOven(phone)).rejects.toMatchObject({ code: "not-allowed" });
    const claimingTls = new Browser(link, { headers: { "X-Forwarded-Proto": "https" } });
    expect(await Object.assign(claimingTls, { cookie: phone.cookie }).session()).toMatchObject({
      isEncrypted: false,
    });

    const secret = phone.cookie.split("=")[1];
    const file = join(sandbox.dataDir, "browsers.json");
    expect(readFileSync(file, "utf8") + first.stderr).not.toContain(secret);
    expect(first.stderr).toContain("Paired Sofa, at 10.77.0.1.");
    expect(first.stderr).not.toContain(new URL(link).hash.slice(1));
    expect(statSync(file).mode & 0o777).toBe(0o600);

    await first.stop();
    await serve(sandbox, ["--host", host.address], host.start);
    const api = await phone.connect();
    const { id } = await api.devices.find({ query: "Reading Lamp" });
    const { entities } = await api.entities.set({ id, values: { brightness: 12 } });
    expect(entities.find(({ key }) => key === "brightness").value).toBe(12);
    await expect(api.web.invite()).rejects.toMatchObject({ code: "not-allowed" });
    expect((await run(sandbox, "pair", "list")).stdout).toMatch(/^Sofa +\w+ +connected\n$/);

    expect((await run(sandbox, "pair", "revoke", "nobody")).status).toBe(1);
    const [revoked] = await Promise.all([run(sandbox, "pair", "revoke", "sofa"), once(api.socket, "close")]);
    expect(revoked).toMatchObject({ status: 0, stdout: "Revoked Sofa.\n" });
    expect(await phone.session()).toEqual({ status: "revoked" });
    await expect(phone.openSocket()).rejects.toThrow("403");
  });

  test("an address that the computer does not have yet is waited for", async ({ sandbox, lan }) => {
    const host = await lan.addHost();
    const running = await serve(sandbox, ["--host", "10.77.0.99"], host.start);
    await running.printed(/does not have the address 10.77.0.99/);
    expect((await run(sandbox, "pair")).stderr).toContain("does not have the address");
    host.ip("address add 10.77.0.99/24 dev eth0");
    await running.printed(/reach Joynery at http:\/\/10.77.0.99:9960\//);
    await Browser.pair(await linkFrom(sandbox));
    await expect(new Browser(`http://${host.address}:9960`).request("health")).rejects.toThrow(
      "ECONNREFUSED",
    );
  });

  test("--host keeps to the chosen interfaces, unless it names an address", async ({ sandbox, lan }) => {
    const host = await lan.addHost();
    const health = () => new Browser(`http://${host.address}:9960`).request("health");
    const first = await serve(sandbox, ["--interface", "lo", "--host"], host.start);
    await expect(health()).rejects.toThrow("ECONNREFUSED");
    await first.stop();
    await serve(sandbox, ["--interface", "lo", "--host", "0.0.0.0"], host.start);
    expect((await health()).status).toBe(200);
    expect(await linkFrom(sandbox)).toContain(`http://${host.address}:9960/`);
  });

  test("a proxy on another computer is believed only if it is named", async ({ sandbox, lan }) => {
    const host = await lan.addHost();
    ip("address add 10.77.0.50/24 dev br0");
    await serve(sandbox, ["--host", "--trust-proxy", "10.77.0.50"], host.start);
    const headers = { "X-Forwarded-Proto": "https", Host: "home.test", Origin: "https://home.test" };
    const link = await linkFrom(sandbox);
    await expect(Browser.pair(link, { headers, localAddress: "10.77.0.1" })).rejects.toThrow("403");
    await unlockOven(await Browser.pair(link, { headers, localAddress: "10.77.0.50" }));
  });
});

describe.runIf(isInstalled("openssl"))("with a certificate", () => {
  test("passcodes may be sent, and the printed address works as before", async ({ sandbox }) => {
    const { cert, key } = makeCertificate(sandbox.folder());
    const { url } = await serve(sandbox, [
      "--host",
      "127.0.0.1",
      "--port",
      "0",
      "--cert",
      cert,
      "--key",
      key,
    ]);
    const link = await linkFrom(sandbox);
    expect(link).toContain(`https://${url.host}/pair#`);
    const phone = new Browser(link, { ca: readFileSync(cert) });
    const { headers } = await phone.sendCode(new URL(link).hash.slice(1));
    expect(headers["set-cookie"][0]).toMatch(/HttpOnly; Secure; SameSite=Lax/);
    await unlockOven(phone);

    const plain = new Browser(url.href);
    expect((await plain.request(url.search)).status).toBe(200);
    (await plain.openSocket({}, `bridge${url.search}`)).close();
    expect((await plain.request("/")).status).toBe(403);
    expect((await plain.request("pair")).headers.location).toBe(`https://${url.host}/pair`);
    await expect(plain.openSocket({ Cookie: phone.cookie })).rejects.toThrow("403");
  });

  test("a mistake in the flags or the files is named", async ({ sandbox }) => {
    const [{ cert, key }, other] = [sandbox.folder(), sandbox.folder()].map((folder) =>
      makeCertificate(folder),
    );
    for (const [flags, status, message] of [
      [["--cert", cert, "--key", key], 2, "need --host"],
      [["--host", "--cert", cert], 2, "both --cert and --key"],
      [["--host", "raspberrypi"], 2, "Give an IP address"],
      [["--host", "--cert", key, "--key", key], 1, `${key} is not a certificate`],
      [["--host", "--cert", cert, "--key", other.key], 1, `is not the key of ${cert}`],
      [["--host", "--cert", "missing.pem", "--key", key], 1, "missing.pem"],
    ]) {
      const result = await run(sandbox, "serve", ...flags);
      expect(result.stderr).not.toContain("Not everything had ended");
      expect(result).toMatchObject({
        status,
        stderr: expect.stringContaining(message),
      });
    }
  });

  test.runIf(hasNginx)("on nginx, the manual's lines work", async ({ sandbox }) => {
    const { ca, flags } = await startNginx(sandbox);
    const running = await serve(sandbox, flags);
    const link = await linkFrom(sandbox);
    expect(link).toContain("https://127.0.0.1:8443/joynery/pair#");

    const options = { ca, localAddress: "127.0.0.7" };
    const stranger = new Browser(link, options);
    await expect(stranger.openSocket({}, `bridge${running.url.search}`)).rejects.toThrow("403");
    await unlockOven(await Browser.pair(link, options));
    await running.printed(/Paired Safari on iPhone, at 127.0.0.7/);
  });
});

import { X509Certificate } from "node:crypto";
import { createIdentity } from "../core/security/self-signed.ts";
import { speaker } from "../core/simulator/devices.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

async function simulate(sandbox, name, security) {
  const device = await HostedDevice.start(
    { ...speaker(name), security, user: "ann" },
    { interfaces: ["lo"] },
  );
  sandbox.defer(() => device.close());
  return device;
}

async function certified(mechanism) {
  const identity = await createIdentity("Acme Speaker 1042", mechanism);
  const security = { mechanisms: [mechanism], identity: () => identity, trust: () => true };
  return { security, start: new X509Certificate(identity.certificate).fingerprint256.slice(0, 23) };
}

test("each device is asked what its mechanism needs, and shows how it was authenticated", async ({
  launch,
  sandbox,
}) => {
  const [first, second] = [await certified("RSA_KEYX"), await certified("ECDHE_ECDSA")];
  await simulate(sandbox, "Attic", { mechanisms: ["PIN_KEYX"], authVersion: 1, keyVersion: 1 });
  await simulate(sandbox, "Office", { mechanisms: ["SRP_LOGON"] });
  const study = await simulate(sandbox, "Study", first.security);
  const app = await launch();
  const { page } = app;

  await app.open("Attic", "Settings");
  await page.getByLabel("PIN", { exact: true }).fill("000000");
  await app.button("Unlock").click();
  await expect(page.getByText("Authenticated by PIN")).toBeVisible();

  await app.open("Office", "Settings");
  await page.getByLabel("User name").fill("bob");
  await page.getByLabel("Password", { exact: true }).fill("000000");
  await app.button("Unlock").click();
  await expect(page.getByRole("alert")).toContainText("Office does not take that user name and password.");
  await page.getByLabel("User name").fill("ann");
  await app.button("Unlock").click();
  await expect(page.getByText("As ann, with SRP_LOGON.")).toBeVisible();

  await app.open("Study", "Settings");
  await expect(page.getByText(first.start)).toBeVisible();
  await app.button("Trust this certificate").click();
  await expect(app.button("Stop trusting…")).toBeVisible();
  await app.open("Study", "About");
  await expect(app.fact("Secure calls")).toContainText("Authenticated by certificate RSA_KEYX");
  await expect(app.fact("Fingerprint")).toContainText(first.start);

  await study.close();
  const { bus } = await simulate(sandbox, "Study", second.security);
  await expect(app.fact("Bus name")).toHaveText(bus.uniqueName, { timeout: 20_000 });
  await app.open("Study", "Settings");
  await expect(page.getByText("Study has a different certificate")).toBeVisible();
  await expect(page.getByText(second.start)).toBeVisible();
  await expectAccessible(page);
  await app.button("Trust this certificate").click();
  await expect(page.getByText("With ECDHE_ECDSA.")).toBeVisible();
});

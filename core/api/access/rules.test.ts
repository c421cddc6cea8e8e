import { expect, test } from "vitest";
import * as z from "zod";
import { oven } from "../../simulator/devices.ts";
import { World } from "../../testing/world.ts";
import { createClient } from "../client.ts";
import { Connection } from "../connection.ts";
import { ClientSession } from "../server.ts";
import * as subjects from "../subjects.ts";
import { launch } from "../subjects/launch.ts";
import { web } from "../subjects/web.ts";
import { checkAccess } from "./check.ts";
import { RULES } from "./rules.ts";

const PLAIN = { kind: "paired", isEncrypted: false };
const ENCRYPTED = { kind: "paired", isEncrypted: true };

const entriesOf = (table) =>
  Object.entries(table).flatMap(([subject, members]) =>
    Object.entries(members).map(([member, value]) => [`${subject}.${member}`, value]),
  );
const declarations = new Map([...entriesOf(subjects), ...entriesOf({ launch, web })]);
const rules = new Map(entriesOf(RULES));

function isAllowed(access, name, args) {
  try {
    checkAccess(access, name, args);
    return true;
  } catch (error) {
    expect(error.code).toBe("not-allowed");
    return false;
  }
}

test("every operation and subscription has a rule, and every rule has one of them", () => {
  expect([...rules.keys()].sort()).toEqual([...declarations.keys()].sort());
});

test("a request whose arguments look like a file or a secret is not simply allowed", () => {
  // Their paths are those of a device's objects, and an import's file is its content.
  const known = /^(inspector|panels)\.|^config\.(previewI|i)mport$|^music\.problems$/;
  const suspects = [...declarations].filter(([name, { schema }]) => {
    const shape = JSON.stringify(z.toJSONSchema(schema, { unrepresentable: "any", io: "input" }));
    return !known.test(name) && /"\w*(path|files?|folder|passcode|password|passphrase|secret)":/i.test(shape);
  });
  expect(suspects.length).toBeGreaterThan(10);
  expect(suspects.map(([name]) => name).filter((name) => rules.get(name) === "allowed")).toEqual([]);
});

const library = { kind: "library", selection: { kind: "album", id: "a" } };
const withPassword = { kind: "url", url: "http://me:pw@radio.invalid/" };
const file = { kind: "file", path: "/etc/passwd" };
const member = (name, interfaceName) => ({ address: { path: "/", interface: interfaceName, name } });

test.for([
  ["player.add", { sources: [library, { kind: "station", id: "s" }] }, "always"],
  ["player.add", { sources: [{ kind: "url", url: "http://radio.invalid/" }] }, "always"],
  ["player.add", { sources: [library, withPassword] }, "over TLS"],
  ["player.add", { sources: [withPassword, file] }, "never"],
  ["player.add", { sources: [{ kind: "raw", path: "/dev/zero" }] }, "never"],
  ["player.play", { sources: [library, { kind: "capture" }] }, "never"],
  ["player.play", { sources: [{ kind: "a later kind" }] }, "never"],
  ["allplay.run", { command: { kind: "pause" } }, "always"],
  ["allplay.run", { command: { kind: "add-files", files: [file] } }, "never"],
  ["allplay.run", { command: null }, "never"],
  ["config.save", { changes: [{ key: "DeviceName", value: "Oven" }] }, "always"],
  ["config.save", { changes: [{ key: "Cloud", value: { password: "x" } }] }, "over TLS"],
  ["config.update", { changes: [{ key: "AdminPIN", text: "1" }] }, "over TLS"],
  ["entities.set", { values: { power: true, note: "x" } }, "always"],
  ["entities.set", { values: { wifiPassword: "x" } }, "over TLS"],
  ["panels.set", { path: "/ControlPanel/Door/en/pinCode", value: "1" }, "over TLS"],
  ["inspector.call", member("Ping", "org.example.Thing"), "always"],
  ["inspector.call", member("SetPasscode", "org.alljoyn.Config"), "over TLS"],
  ["inspector.call", member("ConfigureWiFi", "org.alljoyn.Onboarding"), "over TLS"],
  ["onboarding.join", { ssid: "Home", password: "x" }, "over TLS"],
  ["security.unlock", {}, "over TLS"],
  ["security.setPasscode", {}, "over TLS"],
  ["music.addFolder", {}, "never"],
  ["wizard.run", {}, "never"],
  ["web.invite", {}, "never"],
  ["launch.choose", {}, "never"],
  ["network.chooseAdapters", {}, "never"],
  ["devices.aLaterOperation", {}, "never"],
  ["devices.constructor", {}, "never"],
])("%s with %j is allowed %s", ([name, args, when]) => {
  expect(isAllowed(PLAIN, name, args)).toBe(when === "always");
  expect(isAllowed(ENCRYPTED, name, args)).toBe(when !== "never");
  expect(isAllowed({ kind: "owner" }, name, args)).toBe(true);
});

function pairedClient(world, host, access) {
  const connect = async ({ received }) => {
    const session = new ClientSession(host, (text) => queueMicrotask(() => received(text)), access);
    return { send: (text) => session.receive(text), close: () => session.close() };
  };
  return createClient(new Connection(connect, { clock: world.clock }), {});
}

test("the server enforces the rules, and shows a secret setting only over TLS", async () => {
  const world = new World();
  const spec = oven();
  const settings = { ...spec.fields.settings, CloudPassword: "hunter2" };
  await world.device({ ...spec, fields: { ...spec.fields, settings } });
  const host = await world.appHost({ isApp: true });
  const [plain, encrypted] = [PLAIN, ENCRYPTED].map((access) => pairedClient(world, host, access));
  const { id } = await world.run(plain.devices.find({ query: "Kitchen Oven" }));
  const unlock = (api) => world.run(api.security.unlock({ id, passcode: "000000" }));

  await expect(unlock(plain)).rejects.toMatchObject({ code: "not-allowed" });
  await expect(world.run(plain.config.read({ id }))).rejects.toMatchObject({ code: "passcode-required" });
  await unlock(encrypted);
  expect(JSON.stringify(await world.run(encrypted.config.read({ id })))).toContain("hunter2");
  const changes = [{ key: "DeviceName", value: "Oven" }];
  for (const ask of [plain.config.read, plain.config.save, plain.config.export]) {
    const answer = JSON.stringify(await world.run(ask({ id, changes })));
    expect(answer).toContain("DeviceName");
    expect(answer).not.toContain("hunter2");
  }
});

import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../testing/folder.ts";
import { openKeyStore } from "./key-store.ts";

const [PEER, OTHER, OWN] = ["a", "b", "c"].map((digit) => digit.repeat(32));
const SECRET = { mechanism: "ECDHE_PSK", secret: Buffer.from("secret") };
const FORMAT_1 = `{ "version": 1, "guid": "${OWN}", "secrets": [{ "peer": "${PEER}", "mechanism": "ECDHE_PSK", "secret": "c2VjcmV0" }] }\r\n`;

function setUp() {
  const folder = temporaryFolder();
  const path = join(folder, "keys.json");
  const warnings = [];
  return {
    folder,
    path,
    warnings,
    open: (keychain) => openKeyStore(path, (text) => warnings.push(text), keychain),
  };
}

test("keeps its GUID and secrets, for the owner only", async () => {
  const { path, open } = setUp();
  const first = await open();
  await first.set(PEER, SECRET);
  const second = await open();
  expect([second.guid, second.get(PEER)]).toEqual([first.guid, SECRET]);
  if (process.platform !== "win32") expect(statSync(path).mode & 0o777).toBe(0o600);
  await second.set(PEER, undefined);
  expect((await open()).get(PEER)).toBeUndefined();
});

test.for([
  ["UTF-8", Buffer.from(FORMAT_1)],
  ["UTF-8 with a byte-order mark", Buffer.from(`\ufeff${FORMAT_1}`)],
  ["UTF-16 LE", Buffer.from(`\ufeff${FORMAT_1}`, "utf16le")],
  ["UTF-16 BE", Buffer.from(`\ufeff${FORMAT_1}`, "utf16le").swap16()],
])("opens format 1 saved as %s", async ([, bytes]) => {
  const { path, open } = setUp();
  writeFileSync(path, bytes);
  const store = await open();
  expect([store.guid, store.get(PEER)]).toEqual([OWN, SECRET]);
});

test.for([
  ["{ half a fi", "it is not valid JSON"],
  [FORMAT_1.replace('"version": 1', '"version": 2'), "its format version is unknown"],
  [FORMAT_1.replace("c2VjcmV0", "c2Vj cmV0"), "secrets.0.secret is invalid"],
])("sets aside a file that it cannot read, and says why: %#", async ([text, reason]) => {
  const { folder, path, warnings, open } = setUp();
  writeFileSync(path, text);
  await (await open()).set(PEER, SECRET);
  const aside = readdirSync(folder).find((name) => name.includes("unreadable"));
  expect(readFileSync(join(folder, aside), "utf8")).toBe(text);
  expect(warnings).toEqual([expect.stringMatching(`${reason}.*${aside}`)]);
});

test("keeps what another process has added meanwhile", async () => {
  const { path, open } = setUp();
  writeFileSync(path, FORMAT_1);
  const [app, commandLine] = [await open(), await open()];
  await commandLine.set(OTHER, SECRET);
  await app.set(OWN, SECRET);
  const later = await open();
  expect([PEER, OTHER, OWN].map((peer) => later.get(peer))).toEqual([SECRET, SECRET, SECRET]);
});

test("passes the file through a keychain", async () => {
  const { path, open } = setUp();
  const keychain = {
    encrypt: (text) => Buffer.from(text).reverse(),
    decrypt: (bytes) => bytes.reverse().toString(),
  };
  await (await open(keychain)).set(PEER, SECRET);
  expect(readFileSync(path, "utf8")).not.toContain("c2VjcmV0");
  expect((await open(keychain)).get(PEER)).toEqual(SECRET);
});

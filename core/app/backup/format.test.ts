import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Backup } from "./files.ts";
import { decodeBackup, encodeBackup } from "./format.ts";

const SEEDED = { seed: 17, numRuns: 200 };

const backupOf = (name: string): Backup => ({
  createdAt: "2026-05-04T03:02:01.000Z",
  setup: { "groups.json": { version: 1, groups: [{ name, speakers: [] }] } },
  shortened: [],
});
const BACKUP = backupOf("Küche");
const TEXT = await encodeBackup(BACKUP);

const read = (content: string | Uint8Array, passphrase?: string) =>
  decodeBackup(Buffer.from(content), "The file", passphrase);
const refusal = (words: string) => ({ code: "invalid-backup", message: expect.stringContaining(words) });

/** A file with a right checksum around anything. */
function fileAround(packed: Uint8Array, encryption = "none"): string {
  const data = Buffer.from(packed).toString("base64");
  const sha256 = createHash("sha256")
    .update(encryption + data)
    .digest("hex");
  return JSON.stringify({ format: "joynery-backup", version: 1, encryption, sha256, data });
}
const fileWith = (content: unknown): string => fileAround(gzipSync(JSON.stringify(content)));

test("any text comes back as it was", () =>
  fc.assert(
    fc.asyncProperty(fc.string({ unit: "binary", minLength: 1 }), async (name) => {
      expect(await read(await encodeBackup(backupOf(name)))).toEqual(backupOf(name));
    }),
    SEEDED,
  ));

test("a file with bytes changed, added or lost is refused, or is read as it was written", () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(TEXT.length),
      fc.nat(3),
      fc.uint8Array({ maxLength: 3 }),
      async (at, lost, added) => {
        const bytes = Buffer.from(TEXT);
        const changed = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + lost)]);
        await read(changed).then(
          (backup) => expect(backup).toEqual(BACKUP),
          (error) => expect(error).toMatchObject({ code: "invalid-backup" }),
        );
      },
    ),
    { ...SEEDED, numRuns: 1_000 },
  ));

test("a file that is cut short anywhere after its name is called incomplete", async () => {
  for (let length = TEXT.indexOf(","); length < TEXT.lastIndexOf("}"); length++) {
    await expect(read(TEXT.slice(0, length))).rejects.toMatchObject(refusal("damaged or incomplete"));
  }
});

test("any other bytes, or any other content in a right envelope, are refused", () => {
  const inStoredFile = fc.jsonValue().map((value) => ({ ...BACKUP, setup: { "groups.json": value } }));
  const files = fc.oneof(
    fc.uint8Array(),
    fc.json(),
    fc.uint8Array().map((bytes) => fileAround(bytes)),
    fc.oneof(fc.jsonValue(), inStoredFile).map(fileWith),
  );
  return fc.assert(
    fc.asyncProperty(files, async (file) => {
      await expect(read(file)).rejects.toMatchObject({ code: "invalid-backup" });
    }),
    SEEDED,
  );
});

test.for([
  ["format", TEXT.replace('"version": 1', '"version": 2')],
  ["stored file", fileWith({ ...BACKUP, setup: { "groups.json": { version: 2 } } })],
  ["kind of stored file", fileWith({ ...BACKUP, setup: { "timers.json": { version: 1 } } })],
])("a newer %s is called newer", ([, file]) =>
  expect(read(file)).rejects.toMatchObject(refusal("newer Joynery")),
);

test.for(["../groups.json", "web.json", "browsers.json", "network.json"])(
  "a backup cannot bring %s",
  (name) =>
    expect(read(fileWith({ ...BACKUP, setup: { [name]: { version: 1 } } }))).rejects.toMatchObject({
      code: "invalid-backup",
    }),
);

test("it is read as Windows saves it", async () => {
  const windows = `\ufeff${TEXT.replaceAll("\n", "\r\n")}`;
  for (const encoding of ["utf8", "utf16le"] as const) {
    expect(await read(Buffer.from(windows, encoding))).toEqual(BACKUP);
  }
});

test("a passphrase opens it however its letters are composed, and damage is not blamed on it", async () => {
  const text = await encodeBackup(BACKUP, "gr\u00fcn");
  expect(await read(text, "gru\u0308n")).toEqual(BACKUP);
  await expect(read(text)).rejects.toMatchObject({ code: "passphrase-required" });
  await expect(read(text, "grun")).rejects.toMatchObject({ code: "wrong-passphrase" });
  await expect(read(text.replace(/"data": "..../, '"data": "'), "gr\u00fcn")).rejects.toMatchObject(
    refusal("damaged"),
  );
});

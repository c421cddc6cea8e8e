import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { JoyneryError } from "../../base/errors.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { QUICK } from "../../testing/fuzz.ts";
import { inAlbumOrder } from "./album-order.ts";
import { discOfFolder, withoutDisc } from "./discs.ts";
import { walkFolder } from "./folder.ts";
import { parsePlaylist } from "./parse.ts";

type Tagged = [path: string, album?: string, trackNumber?: number, discNumber?: number];

test.for<[string, Tagged[], string]>([
  [
    "discs named in the title, in any way that the library knows",
    [
      ["a", "X (Disc 2 of 2)", 1],
      ["b", "X - CD_1", 1],
    ],
    "b a",
  ],
  [
    "discs and tracks",
    [
      ["a", "X", 1, 2],
      ["b", "X", 10, 1],
      ["c", "X", 2, 1],
    ],
    "c b a",
  ],
  [
    "two albums in a folder",
    [
      ["a", "X", 2],
      ["b", "Y", 1],
      ["c", "X", 1],
      ["d", "Y", 2],
    ],
    "c a b d",
  ],
  [
    "songs from many albums",
    [
      ["a", "X", 7],
      ["b", "Y", 2],
      ["c", "Z", 1],
    ],
    "a b c",
  ],
  ["an untagged extra", [["a"], ["b", undefined, 2], ["c", undefined, 1]], "c b a"],
  [
    "discs that only the names tell",
    [
      ["1-1", "X", 1],
      ["1-2", "X", 2],
      ["2-1", "X", 1],
    ],
    "1-1 1-2 2-1",
  ],
  [
    "discs in the album's name",
    [
      ["a", "X (Disc 2)", 1],
      ["b", "X (Disc 1)", 1],
    ],
    "b a",
  ],
  [
    "a folder for each disc",
    [
      ["Three/a", "X", 1, 3],
      ["Two/a", "X", 1, 2],
    ],
    "Two/a Three/a",
  ],
  [
    "two albums of one name",
    [
      ["A/a", "Hits", 2],
      ["A/b", "Hits", 1],
      ["B/a", "Hits", 1],
    ],
    "A/b A/a B/a",
  ],
  [
    "parts of two albums of one name",
    [
      ["A/a", "Hits", 2],
      ["B/a", "Hits", 1],
    ],
    "A/a B/a",
  ],
])("puts %s in order", ([, tagged, expected]) => {
  const files = tagged.map(([path, album, trackNumber, discNumber]) => ({
    file: { path },
    album,
    trackNumber,
    discNumber,
  }));
  expect(inAlbumOrder(files).map(({ file }) => file.path)).toEqual(expected.split(" "));
});

test("a folder that is played passes over what the library does, and no more", async () => {
  const folder = temporaryFolder();
  const kept = [".38 Special", "...And Justice for All"].map((name) => join(name, "a.mp3"));
  const passedOver = ["._a.mp3", ".Trash-1000/a.mp3", "#snapshot/a.mp3", "@Recycle/a.mp3", "__MACOSX/a.mp3"];
  for (const path of [...kept, ...passedOver].map((each) => join(folder, each))) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, "");
  }
  const found = [];
  for await (const { kind, path } of walkFolder(folder)) {
    if (kind === "audio") found.push(relative(folder, path));
  }
  expect(found.sort()).toEqual(kept.sort());
});

test("a disc is told by the start of a folder's name, or by the end of a title", () => {
  const folders = ["CD1", "disk_02", "Disc 10 - Live", "Disco 2000", "CD 1999"];
  expect(folders.map(discOfFolder)).toEqual([1, 2, 10, undefined, undefined]);
  for (const title of ["X (Disc 2)", "X - CD2", "X, disk 2", "X:CD2", "X [Disc 2 of 3]"]) {
    expect(withoutDisc(title), title).toEqual({ name: "X", disc: 2 });
  }
  expect(withoutDisc("ACD2")).toEqual({ name: "ACD2" });
});

test("gives back the entries that were written, in either format", () => {
  const words = fc.stringMatching(/^[a-zé][a-z0-9é ,='#;%]{0,20}[a-z]$/);
  const entry = fc.record({ location: words.map((name) => `${name}.mp3`), title: words });
  const property = fc.property(fc.array(entry), fc.constantFrom("\n", "\r", "\r\n"), (entries, newline) => {
    const m3u = entries.flatMap(({ location, title }) => [`#EXTINF:-1 a="b,c",${title}`, location]);
    const pls = entries.flatMap(({ location, title }, n) => [`File${n}=${location}`, `Title${n}=${title}`]);
    for (const lines of [
      ["#EXTM3U", ...m3u],
      ["[playlist]", ...pls.toReversed()],
    ]) {
      expect(parsePlaylist(Buffer.from(lines.join(newline)), "list").entries).toEqual(entries);
    }
  });
  fc.assert(property, QUICK);
});

test("fails only with its own errors", () => {
  const property = fc.property(fc.constantFrom("", "#EXTINF:", "File1="), fc.uint8Array(), (start, bytes) => {
    try {
      parsePlaylist(Buffer.concat([Buffer.from(start), bytes]), "list");
    } catch (error) {
      expect(error).toBeInstanceOf(JoyneryError);
    }
  });
  fc.assert(property, QUICK);
});

test("reads a title line that is long and full of quotes", () => {
  const line = `#EXTINF:-1 ${'a="b" '.repeat(200_000)}\u2028,Title\nsong.mp3`;
  expect(parsePlaylist(Buffer.from(line), "list").entries).toMatchObject([{ location: "song.mp3" }]);
});

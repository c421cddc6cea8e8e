import fc from "fast-check";
import { expect, test } from "vitest";
import { formatAddress, isInside, isSameScreen, parseAddress, type Place } from "./address.ts";

const OPTIONS = { seed: 17, numRuns: 300 };
const text = fc.string({ unit: "grapheme", minLength: 1 });
const collection = fc.record({ kind: fc.constantFrom("album", "artist", "folder", "playlist"), id: text });
const place: fc.Arbitrary<Place> = fc.oneof(
  fc.record({ page: fc.constantFrom("home", "devices", "player", "more") }),
  fc.record({ page: fc.constantFrom("network", "preferences"), tab: fc.option(text, { nil: undefined }) }),
  fc.record({ page: fc.constant("device"), id: text, tab: fc.option(text, { nil: undefined }) }),
  fc.record({
    page: fc.constant("music"),
    tab: fc.constantFrom("albums", "artists", "radio"),
    search: fc.string().map((words) => words.trim()),
    opened: fc.uniqueArray(collection, { selector: ({ id }) => id, maxLength: 4 }),
  }),
);

test.each<[string, Place]>([
  ["#/", { page: "home" }],
  ["#/devices/d3f9/wi-fi", { page: "device", id: "d3f9", tab: "wi-fi" }],
  ["#/network/traffic", { page: "network", tab: "traffic" }],
  ["#/music/albums/7", { page: "music", tab: "albums", search: "", opened: [{ kind: "album", id: "7" }] }],
  [
    "#/music/radio/albums/7?search=a+%3F",
    { page: "music", tab: "radio", search: "a ?", opened: [{ kind: "album", id: "7" }] },
  ],
])("%s is an address", (address, expected) => {
  expect(parseAddress(address)).toEqual(expected);
  expect(formatAddress(expected)).toBe(address);
});

test.each(["", "#", "#/attic", "#/player/x", "#/devices/%E0%A4%A", "#/devices/a/b/c", "#/music/songs/1"])(
  "%j leads home",
  (address) => expect(parseAddress(address)).toEqual({ page: "home" }),
);

test("a place comes back from its address, which a browser leaves as it is", () => {
  const property = fc.property(place, (each) => {
    const address = formatAddress(each);
    expect(new URL(address, "http://localhost").hash).toBe(address);
    expect(parseAddress(address)).toEqual(each);
  });
  fc.assert(property, OPTIONS);
});

test("any text leads to an address that leads no further", () => {
  const word = fc.oneof(
    fc.constantFrom("music", "devices", "albums", "network", "?search=", "%"),
    fc.string(),
  );
  const property = fc.property(fc.array(word), (words) => {
    const address = formatAddress(parseAddress(`#/${words.join("/")}`));
    expect(formatAddress(parseAddress(address))).toBe(address);
  });
  fc.assert(property, OPTIONS);
});

test("tabs and a search's words are one screen, and what is opened is another", () => {
  expect(isSameScreen("#/devices/a", "#/devices/a/about")).toBe(true);
  expect(isSameScreen("#/music/albums?search=a", "#/music/albums?search=ab")).toBe(true);
  expect(isSameScreen("#/music/albums", "#/music/albums?search=a")).toBe(false);
  expect(isSameScreen("#/music/albums", "#/music/albums/7")).toBe(false);
  expect(isInside("#/music/albums/7?search=a", "#/music/albums?search=a")).toBe(true);
  expect(isInside("#/devices/ab", "#/devices/a")).toBe(false);
});

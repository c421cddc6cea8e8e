import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { expect, test } from "vitest";
import { damaged, QUICK } from "../../testing/fuzz.ts";
import { readDidl, writeDidl } from "./didl.ts";
import { formatTime, parseTime } from "./time.ts";
import { escapeXml } from "./upnp/xml.ts";

const url = "http://nas/a.flac?x=1&y=2";
const METADATA = `<DIDL-Lite xmlns="urn:schemas-upnp-org:metadata-1-0/DIDL-Lite/">
  <item id="7"><dc:title>Rock &amp; Roll</dc:title>
    <upnp:artist role="Composer">Page</upnp:artist><upnp:artist>Led Zeppelin</upnp:artist>
    <upnp:album>IV</upnp:album>
    <upnp:albumArtURI>content://media/7</upnp:albumArtURI><upnp:albumArtURI> http://nas/7.jpg </upnp:albumArtURI>
    <res protocolInfo="http-get:*:audio/mpeg:*" duration="0:00:30">http://nas/preview.mp3</res>
    <res protocolInfo="http-get:*:audio/flac:*" duration="0:03:40.250">http://nas/a.flac?x=1&amp;y=2</res>
  </item>
  <item id="8"><dc:title>Another</dc:title></item>
</DIDL-Lite>`;

test.each([
  ["as it should be", METADATA],
  ["escaped twice", escapeXml(METADATA)],
  ["with bare ampersands", METADATA.replaceAll("&amp;", "&")],
  ["in CDATA", METADATA.replace("Rock &amp; Roll", "<![CDATA[Rock & Roll]]>")],
  ["with tags left open", METADATA.replaceAll(/<\/(dc|upnp):\w+>/g, "")],
  [
    "without prefixes, in capitals",
    METADATA.replaceAll(/(dc|upnp):(\w+)/g, (...parts) => parts[2].toUpperCase()),
  ],
  ["cut off", METADATA.slice(0, METADATA.lastIndexOf("</res>"))],
  ["after a byte-order mark and a declaration", `\ufeff<?xml version="1.0"?>\r\n${METADATA}\0`],
])("metadata is read %s", (_, metadata) => {
  expect(readDidl(metadata, url)).toEqual({
    url,
    title: "Rock & Roll",
    artist: "Led Zeppelin",
    album: "IV",
    durationMs: 220_250,
    coverUrl: "http://nas/7.jpg",
    mimeType: "audio/flac",
  });
});

test("placeholders count as nothing, and a stray bracket as text", () => {
  const placeholders = '<upnp:artist>&lt;unknown&gt;</upnp:artist><res duration="0:00:00"/>';
  expect(readDidl(`<dc:title>I <3 U</dc:title>${placeholders}`, url)).toEqual({ url, title: "I <3 U" });
  expect(readDidl("NOT_IMPLEMENTED", url)).toEqual({ url });
});

test("what is written reads back, and has no login", () => {
  const text = fc.string({ unit: "grapheme", maxLength: 40 }).map((each) => `"${each}<`);
  const property = fc.property(fc.record({ title: text, artist: text, album: text }), (details) => {
    const written = writeDidl({
      ...details,
      url: "http://me:secret@nas/",
      coverUrl: "http://me:secret@nas/",
    });
    expect(readDidl(written, url)).toEqual({ ...details, url, coverUrl: "http://nas/" });
    expect(written).not.toContain("secret");
  });
  fc.assert(property, QUICK);
});

test("whatever comes in, what goes out is well-formed", () => {
  const inputs = damaged([Buffer.from(METADATA), Buffer.from(escapeXml(METADATA))]);
  const property = fc.property(inputs, (bytes) => {
    expect(parseXml(writeDidl(readDidl(bytes.toString(), url))).root.name).toBe("DIDL-Lite");
  });
  fc.assert(property, QUICK);
});

test("times are read as controllers write them", () => {
  const times = {
    "1:02:03": 3_723_000,
    "0:0:5": 5_000,
    "+100:00:00.5": 360_000_500,
    "0:00:01,250": 1_250,
    "0:00:01.1/4": 1_250,
    " 75:30 ": 4_530_000,
  };
  expect(Object.keys(times).map(parseTime)).toEqual(Object.values(times));
  for (const text of ["", "90", "-0:00:01", "0:00:01.1/0", "0:00:01.0/0", "1:2:3:4", "NOT_IMPLEMENTED"]) {
    expect(parseTime(text), text).toBeUndefined();
  }
});

test("a time reads back to the second, and no text gives one that is not whole", () => {
  const readsBack = fc.property(fc.nat(), (ms) => parseTime(formatTime(ms)) === ms - (ms % 1_000));
  fc.assert(readsBack, QUICK);
  const texts = damaged([Buffer.from("0:03:40.250"), Buffer.from("1:00:00.1/3")]);
  fc.assert(
    fc.property(texts, (bytes) => Number.isSafeInteger(parseTime(bytes.toString()) ?? 0)),
    QUICK,
  );
});

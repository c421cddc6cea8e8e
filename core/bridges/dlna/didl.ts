// DIDL-Lite, the XML in which a controller and a renderer describe a track to each other.
import { Parser } from "htmlparser2";
import { shorten } from "../../base/shorten.ts";
import { parseUrl } from "../../base/url.ts";
import { formatTime, parseTime } from "./time.ts";
import { element, escapeXml, textElements } from "./upnp/xml.ts";

/** What lies beyond is not read. */
const MAX_METADATA_LENGTH = 32_768;
const MAX_TEXT_LENGTH = 512;
const MAX_URL_LENGTH = 2_048;
/** Android's word for a missing tag. */
const UNKNOWN = "<unknown>";
/** As in "I <3 you", from an app that escapes nothing. */
const STRAY_BRACKET = /<(?![a-z/!?])/gi;
const MIME_TYPE = /^[\w.+-]{1,40}\/[\w.+-]{1,80}/;
const NAMESPACES = {
  xmlns: "urn:schemas-upnp-org:metadata-1-0/DIDL-Lite/",
  "xmlns:dc": "http://purl.org/dc/elements/1.1/",
  "xmlns:upnp": "urn:schemas-upnp-org:metadata-1-0/upnp/",
};

export interface DescribedTrack {
  readonly url: string;
  readonly title?: string;
  readonly artist?: string;
  readonly album?: string;
  readonly durationMs?: number;
  readonly coverUrl?: string;
  readonly mimeType?: string;
}

interface Field {
  /** In lower case and without its prefix, which apps forget to declare. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  text: string;
}

export function isWebAddress(text: string): boolean {
  return text.length <= MAX_URL_LENGTH && /^https?:\/\//i.test(text) && parseUrl(text) !== undefined;
}

/** Any other address stays letter for letter, as a controller knows its own track by it. */
export function withoutLogin(address: string): string {
  const url = parseUrl(address);
  if (!url?.username && !url?.password) return address;
  url.username = "";
  url.password = "";
  return url.href;
}

/** Whatever can be made of the metadata that came with an address. It never fails, as the track may play anyway. */
export function readDidl(metadata: string, url: string): DescribedTrack {
  const fields = fieldsOfFirstItem(metadata.slice(0, MAX_METADATA_LENGTH));
  const named = (name: string): Field[] => fields.filter((field) => field.name === name);
  const artists = named("artist");
  const performers = artists.filter(({ attributes: { role } }) => !role || /^performer$/i.test(role));
  const resources = named("res");
  const { duration = "", protocolinfo = "" } =
    (resources.find(({ text }) => text.trim() === url) ?? resources[0])?.attributes ?? {};
  const covers = named("albumarturi").map(({ text }) => text.trim());
  return {
    url,
    title: firstText(named("title")),
    artist: firstText([...performers, ...named("creator"), ...artists]),
    album: firstText(named("album")),
    durationMs: parseTime(duration) || undefined,
    coverUrl: covers.find(isWebAddress),
    mimeType: MIME_TYPE.exec(protocolinfo.split(":")[2] ?? "")?.[0],
  };
}

/** It is written anew and never passed on, so one app's broken XML cannot trip up another. */
export function writeDidl(track: DescribedTrack): string {
  const { url, title = "", artist, album, durationMs, coverUrl, mimeType = "*" } = track;
  const fields = textElements({
    "dc:title": title,
    "upnp:class": "object.item.audioItem.musicTrack",
    "dc:creator": artist,
    "upnp:artist": artist,
    "upnp:album": album,
    "upnp:albumArtURI": coverUrl && withoutLogin(coverUrl),
  });
  const resource = element("res", [escapeXml(withoutLogin(url))], {
    protocolInfo: `${isWebAddress(url) ? "http-get" : "internal"}:*:${mimeType}:*`,
    ...(durationMs !== undefined && { duration: formatTime(durationMs) }),
  });
  const item = element("item", [...fields, resource], { id: "0", parentID: "-1", restricted: "1" });
  return element("DIDL-Lite", [item], NAMESPACES);
}

function firstText(fields: readonly Field[]): string | undefined {
  const texts = fields.map(({ text }) => text.replace(/\p{Cc}+/gu, " ").trim());
  const text = texts.find((each) => each !== "" && each !== UNKNOWN);
  return text && shorten(text, MAX_TEXT_LENGTH);
}

function fieldsOfFirstItem(metadata: string): Field[] {
  const isEscapedTwice = metadata.trimStart().startsWith("&lt;");
  const fields = fieldsOf(isEscapedTwice ? (fieldsOf(`<all>${metadata}`)[0]?.text ?? "") : metadata);
  const [first = 0, second] = fields.flatMap(({ name }, index) => (name === "item" ? index : []));
  return fields.slice(first, second);
}

/** Text belongs to the tag that was last opened, so one that is never closed costs nothing. */
function fieldsOf(xml: string): Field[] {
  const fields: Field[] = [];
  let open: Field | undefined;
  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        open = { name: tag.slice(tag.indexOf(":") + 1), attributes, text: "" };
        fields.push(open);
      },
      ontext(text) {
        if (open) open.text += text;
      },
      onclosetag() {
        open = undefined;
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  parser.end(xml.replace(STRAY_BRACKET, "&lt;"));
  return fields;
}

import { JoyneryError, messageOf } from "../base/errors.ts";
import { readAtMost } from "../base/read-at-most.ts";
import { parseUrl } from "../base/url.ts";

const MAX_ICON_BYTES = 2 << 20;
const FETCH_TIMEOUT_MS = 5_000;

export interface Image {
  readonly mimeType: string;
  readonly bytes: Uint8Array;
}

export const dataUrl = (image: Image | undefined): string | undefined =>
  image && `data:${image.mimeType};base64,${Buffer.from(image.bytes).toString("base64")}`;

const SIGNATURES: [pattern: RegExp, mimeType: string][] = [
  [/^\x89PNG/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8/, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
  [/^BM/, "image/bmp"],
  [/<svg[\s>]/, "image/svg+xml"],
];

/** The type comes from the bytes: a device's own word for it is neither reliable nor trusted. */
export function asImage(bytes: Uint8Array): Image | undefined {
  const start = Buffer.from(bytes.subarray(0, 512)).toString("latin1");
  const mimeType = SIGNATURES.find(([pattern]) => pattern.test(start))?.[1];
  return mimeType ? { mimeType, bytes } : undefined;
}

/** Only from the device's own address, and without redirects: a device must not aim us at other hosts. */
export async function fetchIcon(text: string, deviceAddress: string | undefined): Promise<Image> {
  const url = parseUrl(text);
  if (!url || !["http:", "https:"].includes(url.protocol) || url.hostname !== deviceAddress) {
    throw new JoyneryError(
      "unsupported",
      `The icon is at ${text}. Icons are fetched only from the device's own address.`,
    );
  }
  try {
    const response = await fetch(url, { redirect: "error", signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
    if (!response.ok) throw new Error(`the answer was HTTP ${response.status}`);
    const bytes = response.body ? await readAtMost(response.body, MAX_ICON_BYTES) : new Uint8Array();
    if (!bytes) throw new Error(`it is over ${MAX_ICON_BYTES} bytes`);
    const image = asImage(bytes);
    if (!image) throw new Error("it is not an image");
    return image;
  } catch (error) {
    throw new JoyneryError("unsupported", `The icon at ${text} cannot be fetched: ${messageOf(error)}.`);
  }
}

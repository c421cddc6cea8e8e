import { readAtMost } from "../../base/read-at-most.ts";
import { asCover, MAX_COVER_BYTES } from "../pictures.ts";
import type { Tags } from "../source.ts";
import { STALL_MS, type WebContext } from "./reply.ts";
import { attempt, request } from "./request.ts";

/** Never fails: audio plays as well without it. */
export function fetchCover(url: URL, context: WebContext): Promise<Tags> {
  return attempt<Tags>(STALL_MS, context, async (signal) => {
    const reply = await request(url, { ...context, signal });
    const bytes = await readAtMost(reply.body(), MAX_COVER_BYTES);
    return { cover: bytes && asCover(bytes) };
  }).catch(() => ({}));
}

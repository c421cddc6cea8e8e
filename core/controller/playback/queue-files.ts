import { join } from "node:path";
import * as z from "zod";
import { storedTrack } from "../../audio/stored-track.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { CODECS } from "../../services/stream/capabilities.ts";
import { MAX_QUEUE_LENGTH, REPEAT_MODES } from "./queue.ts";

const storedQueue = z.object({
  id: z.string(),
  speakers: z.array(z.object({ id: z.string(), codec: z.enum(CODECS) })),
  /** The speakers that it is set aside for. */
  waitsFor: z.array(z.string()).optional(),
  repeat: z.enum(REPEAT_MODES),
  /** In playing order. */
  tracks: z.array(storedTrack).max(MAX_QUEUE_LENGTH),
  /** If it is shuffled, the indexes of the tracks in their earlier order. */
  unshuffled: z.array(z.int()).optional(),
});
export const queuesFile = z.object({ version: z.literal(1), queues: z.array(storedQueue) });
const storedPosition = z.object({ queue: z.string(), index: z.int(), ms: z.number() });
export const positionsFile = z.object({
  version: z.literal(1),
  shown: z.string().optional(),
  positions: z.array(storedPosition),
});

export type StoredQueue = z.infer<typeof storedQueue>;
export type StoredPosition = z.infer<typeof storedPosition>;

export interface QueueFiles {
  readonly queues: JsonFile<z.infer<typeof queuesFile>>;
  /** Positions change all the time, and so have a small file of their own. */
  readonly positions: JsonFile<z.infer<typeof positionsFile>>;
}

export const queueFilesIn = (dataDir: string, warn: Warn): QueueFiles => ({
  queues: new JsonFile({ path: join(dataDir, "queues.json"), schema: queuesFile, warn }),
  positions: new JsonFile({ path: join(dataDir, "positions.json"), schema: positionsFile, warn }),
});

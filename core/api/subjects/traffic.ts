import * as z from "zod";
import { untilAborted } from "../../base/abort.ts";
import { JoyneryError } from "../../base/errors.ts";
import { every } from "../../net/clock.ts";
import { diagnosticArchive } from "../../traffic/archive.ts";
import { encodeCapture } from "../../traffic/capture.ts";
import { detailOf, type TrafficDetail } from "../../traffic/detail.ts";
import { rowOf, type TrafficRow } from "../../traffic/rows.ts";
import { operation, subscription, type Context } from "../declare.ts";

/** The recording is polled, so a client that watches adds nothing to the router's work. */
const POLL_MS = 200;

export interface TrafficChange {
  /** The first event after subscribing or resuming. Its rows replace those that were known. */
  readonly isWholeRecording: boolean;
  readonly rows: readonly TrafficRow[];
  /** Rows before this one have left the recording. */
  readonly oldestId: number;
  /** Device names by alias, when they have changed. */
  readonly names?: Readonly<Record<string, string>>;
}

export interface NamedTrafficDetail extends Omit<TrafficDetail, "aliases"> {
  /** The name of the device at the other end, if it is known. */
  readonly device?: string;
}

/** The recording of the controller's packets and messages. Files come as Base64. */
export const traffic = {
  watch: subscription({}, (_, context: Context<TrafficChange>) => watchTraffic(context)),

  detail: operation({ id: z.int() }, (args, { host }) => {
    const entry = host.recorder.get(args.id);
    if (!entry) throw new JoyneryError("invalid-value", "This entry has left the recording.");
    return detailOf(entry);
  }),

  /** All that is known of each later entry. Those before `oldestId` have left the recording. */
  details: operation({ afterId: z.int() }, (args, { host: { recorder, peerNames } }) => {
    const entries = recorder.after(args.afterId).map((entry): NamedTrafficDetail => {
      const { aliases, ...detail } = detailOf(entry);
      return { ...detail, device: peerNames.of(aliases) };
    });
    return { entries, oldestId: recorder.oldestId };
  }),

  clear: operation({}, (_, { host }) => host.recorder.clear()),

  /** A pcapng file, for Wireshark. */
  exportCapture: operation({}, (_, { host }) => encodeCapture(host.recorder.after()).toString("base64")),

  /** A zip file, for a bug report. */
  exportDiagnostics: operation({}, (_, { host, controller }) =>
    diagnosticArchive(controller, host.recorder).toString("base64"),
  ),
};

async function watchTraffic({ host, controller, emit, signal }: Context<TrafficChange>): Promise<void> {
  const { recorder, peerNames } = host;
  let lastId = 0;
  let told: Pick<TrafficChange, "oldestId" | "names"> | undefined;

  function emitNews(): void {
    const rows = recorder.after(lastId).map((entry) => rowOf(entry));
    const { oldestId } = recorder;
    const names = peerNames.all === told?.names ? undefined : peerNames.all;
    if (rows.length === 0 && oldestId === told?.oldestId && !names) return;
    emit({ isWholeRecording: told === undefined, rows, oldestId, names });
    lastId = rows.at(-1)?.id ?? lastId;
    told = { oldestId, names: peerNames.all };
  }

  emitNews();
  const timer = every(controller.clock, POLL_MS, emitNews);
  await untilAborted(signal);
  timer.cancel();
}

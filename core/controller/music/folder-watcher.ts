import { watch, type FSWatcher } from "node:fs";
import { stat } from "node:fs/promises";
import { sep } from "node:path";
import { hasAudioName, isPassedOver } from "../../audio/playlists/names.ts";
import { messageOf, systemCode } from "../../base/errors.ts";
import { ignoreFailure, logger } from "../../base/log.ts";
import { sleep, type Clock, type Timer } from "../../net/clock.ts";
import type { FolderIndex } from "./folder-index.ts";

/** Changes come in bursts, as when an album is copied. */
const SETTLE_MS = 1_000;
const LONGEST_SETTLE_MS = 10_000;
/** How soon a drive that has come or gone is noticed. */
const PROBE_EVERY_MS = 5_000;
/** Nothing reports a change that another computer makes on a network drive. */
const RESCAN_EVERY_MS = 15 * 60_000;
/** For a folder that cannot be watched, as when the system allows no more watches. */
const UNWATCHED_RESCAN_EVERY_MS = 60_000;
/** These systems watch a whole tree at once. Linux needs a watch on each folder. */
const WATCHES_TREES = process.platform === "darwin" || process.platform === "win32";

const log = logger("app");

/**
 * Has a chosen folder scanned at the start, and whenever it may have changed. `@parcel/watcher` is not used, because
 * it blocks its caller for good if inotify cannot be opened, or if a signal reaches its thread.
 */
export class FolderWatcher {
  readonly #closing = new AbortController();
  #watches: FSWatcher[] = [];
  #hasGaps = false;
  #settling: { timer: Timer; latest: number } | undefined;

  constructor(
    private readonly index: Pick<FolderIndex, "path" | "fileOnEachDrive">,
    private readonly clock: Clock,
    private readonly scan: () => Promise<void>,
  ) {
    void this.#probe();
  }

  /** Each scan calls this before it lists a folder, starting with the root. So no change falls between the two. */
  watchFolder(folder: string): void {
    if (folder === this.index.path) this.#unwatch();
    else if (WATCHES_TREES) return;
    if (this.#closing.signal.aborted) return;
    try {
      const added = watch(folder, { recursive: WATCHES_TREES }, (type, path) => {
        if (concernsMusic(type, path)) this.#scanSoon();
      });
      this.#watches.push(added.on("error", (error) => this.#noteGap(error)));
    } catch (error) {
      this.#noteGap(error);
    }
  }

  close(): void {
    this.#closing.abort();
    this.#settling?.timer.cancel();
    this.#unwatch();
  }

  async #probe(): Promise<void> {
    const { clock } = this;
    const { signal } = this.#closing;
    let known: string | undefined;
    let scannedAt = 0;
    while (!signal.aborted) {
      const state = await this.#drivesState();
      const pauseMs = this.#hasGaps ? UNWATCHED_RESCAN_EVERY_MS : RESCAN_EVERY_MS;
      if (state !== known || clock.now() - scannedAt >= pauseMs) {
        known = state;
        await ignoreFailure(this.scan());
        scannedAt = clock.now();
      }
      await sleep(clock, PROBE_EVERY_MS, signal);
    }
  }

  /** Differs when a drive has come or gone, also one that is mounted further down. */
  async #drivesState(): Promise<string> {
    const paths = [this.index.path, ...this.index.fileOnEachDrive()];
    const found = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
    const drives = new Set(found.map((stats) => stats?.dev));
    return JSON.stringify([found[0]?.ino, found[0]?.mtimeMs, ...drives]);
  }

  #unwatch(): void {
    for (const each of this.#watches) each.close();
    this.#watches = [];
    this.#hasGaps = false;
  }

  #noteGap(error: unknown): void {
    // A folder that cannot be read has no music to watch.
    if (["EACCES", "ENOENT"].includes(systemCode(error) ?? "")) return;
    if (!this.#hasGaps) log.info("not all of %s is watched: %s", this.index.path, messageOf(error));
    this.#hasGaps = true;
  }

  #scanSoon(): void {
    const now = this.clock.now();
    const latest = this.#settling?.latest ?? now + LONGEST_SETTLE_MS;
    this.#settling?.timer.cancel();
    const timer = this.clock.after(Math.min(SETTLE_MS, latest - now), () => {
      this.#settling = undefined;
      void ignoreFailure(this.scan());
    });
    this.#settling = { timer, latest };
  }
}

/** What is made, moved or deleted may be a folder, whatever its name. */
function concernsMusic(type: "rename" | "change", path: string | null): boolean {
  if (path === null) return true;
  return (type === "rename" || hasAudioName(path)) && !path.split(sep).some(isPassedOver);
}

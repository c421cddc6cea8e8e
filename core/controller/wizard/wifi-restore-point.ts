// The way back to the network that the computer was on. It is on disk before the computer leaves.
import { rm } from "node:fs/promises";
import { uptime } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { messageOf, systemCode } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import type { Wifi, WifiConnection } from "../../wifi/wifi.ts";

const schema = z.object({
  version: z.literal(1),
  origin: z.object({ ssid: z.string(), profile: z.string() }).optional(),
  setupSsid: z.string(),
  pid: z.int().positive(),
  /** Unix milliseconds. */
  writtenAt: z.number(),
});
type Stored = z.infer<typeof schema>;

export class WifiRestorePoint {
  readonly #path: string | undefined;
  readonly #file: JsonFile<Stored> | undefined;

  /** Without a folder nothing is stored. */
  constructor(
    dataDir: string | undefined,
    private readonly warn: Warn,
  ) {
    this.#path = dataDir && join(dataDir, "wifi-return.json");
    this.#file = this.#path ? new JsonFile({ path: this.#path, schema, warn }) : undefined;
  }

  async write(origin: WifiConnection | undefined, setupSsid: string): Promise<void> {
    await this.#file?.update(() => ({
      version: 1,
      origin,
      setupSsid,
      pid: process.pid,
      writtenAt: Date.now(),
    }));
  }

  async discard(): Promise<void> {
    if (this.#path) await rm(this.#path, { force: true });
  }

  /** Undoes the Wi-Fi switch of a process that died. A failure is a warning. */
  async restore(openWifi: () => Promise<Wifi | undefined>): Promise<void> {
    try {
      const stored = await this.#file?.read();
      const wifi = stored && !isRunning(stored) && (await openWifi());
      if (!wifi) return;
      const { origin, setupSsid } = stored;
      const current = await wifi.current().catch(() => undefined);
      // A network that the person has chosen since is theirs to keep.
      const isStranded = current ? current.ssid === setupSsid : origin !== undefined;
      try {
        if (isStranded) await wifi.restore(origin);
      } finally {
        await wifi.removeTemporary([setupSsid]);
        // Even if that network is out of reach now, or every start would wait for it.
        await this.discard();
      }
      if (isStranded && origin) {
        this.warn(`A setup was cut short. This computer is back on "${origin.ssid}".`);
      }
    } catch (error) {
      this.warn(`A setup was cut short, and its Wi-Fi changes could not be undone. ${messageOf(error)}`);
    }
  }
}

function isRunning({ pid, writtenAt }: Stored): boolean {
  // Process ids start over at each boot.
  if (pid === process.pid || writtenAt < Date.now() - uptime() * 1000) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

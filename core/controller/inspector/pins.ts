import { join } from "node:path";
import * as z from "zod";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { isObjectPath } from "../../wire/names.ts";
import { storedIdOf, storedId, type Device } from "../device.ts";
import { fullName, isDottedName, type MemberAddress } from "./members.ts";

export const MAX_PINS_PER_DEVICE = 50;

const dottedName = z.string().refine(isDottedName);
const storedPin = z.object({
  device: storedId,
  path: z.string().refine(isObjectPath),
  interface: dottedName,
  kind: z.enum(["method", "property", "signal"]),
  name: dottedName,
});
/** Signals have a list of their own, because the first release would set aside a file with one among its `pins`. */
export const pinsFile = z.object({
  version: z.literal(1),
  pins: z.array(storedPin),
  signals: z.array(storedPin).optional(),
});
type Pin = z.infer<typeof storedPin>;
type PinsFile = z.infer<typeof pinsFile>;

const pinsIn = (file: PinsFile | undefined): Pin[] => [...(file?.pins ?? []), ...(file?.signals ?? [])];

function fileWith(all: readonly Pin[]): PinsFile {
  const pins = all.filter(({ kind }) => kind !== "signal");
  const signals = all.filter(({ kind }) => kind === "signal");
  return { version: 1, pins, ...(signals.length > 0 && { signals }) };
}

const keyOf = (pin: Pin): string => [pin.device, pin.path, pin.kind, fullName(pin)].join(" ");

/** The members that the person has put on devices' pages. They outlast a restart or a new name. */
export class Pins {
  readonly changed = new Emitter<Device>();
  #pins: Pin[] = [];
  #file: JsonFile<PinsFile> | undefined;

  /** Without this they are not stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "pins.json"), schema: pinsFile, warn });
    this.#pins = pinsIn(await this.#file.read());
  }

  of(device: Device): MemberAddress[] {
    if (this.#pins.length === 0) return [];
    const id = storedIdOf(device);
    return this.#pins.filter((pin) => pin.device === id).map(({ device: _, ...address }) => address);
  }

  async set(device: Device, address: MemberAddress, isPinned: boolean): Promise<void> {
    const { data: pin } = storedPin.safeParse({ ...address, device: storedIdOf(device) });
    if (!pin) {
      throw new JoyneryError("invalid-value", "Only a member with a valid name can be pinned.");
    }
    if (isPinned && this.of(device).length >= MAX_PINS_PER_DEVICE) {
      throw new JoyneryError("too-large", `A device can have ${MAX_PINS_PER_DEVICE} pins. Remove one first.`);
    }
    await this.#update((pins) => [
      ...pins.filter((each) => keyOf(each) !== keyOf(pin)),
      ...(isPinned ? [pin] : []),
    ]);
    this.changed.emit(device);
  }

  async forget(device: Device): Promise<void> {
    if (this.of(device).length === 0) return;
    await this.#update((pins) => pins.filter((pin) => pin.device !== storedIdOf(device)));
  }

  async #update(change: (pins: Pin[]) => Pin[]): Promise<void> {
    const written = await this.#file?.update((stored) => fileWith(change(pinsIn(stored))));
    this.#pins = written ? pinsIn(written) : change(this.#pins);
  }
}

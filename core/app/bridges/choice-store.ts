import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { chosenKeys, type DlnaChoices, type MqttChoices, type Selection } from "./choices.ts";

const keys = z.array(z.string()).readonly();
const selection = z.object({ includesOthers: z.boolean(), included: keys, excluded: keys });

const choicesFile = z.object({
  version: z.literal(1),
  mqtt: z.object({ devices: selection, chosen: z.array(z.object({ id: z.string(), keys })).readonly() }),
  dlna: z.object({ speakers: selection, groups: selection }),
});
type Stored = z.infer<typeof choicesFile>;

const ALL: Selection = { includesOthers: true, included: [], excluded: [] };
const NONE: Selection = { ...ALL, includesOthers: false };

const offering = (each: Selection): Stored => ({
  version: 1,
  mqtt: { devices: each, chosen: [] },
  dlna: { speakers: each, groups: each },
});

/** Offers something or not. Without a `key`, it is for all that the person has said nothing about. */
export interface SelectionChange {
  readonly key?: string;
  readonly isOn: boolean;
}

/** Keeps what the person lets each bridge offer. A change that cannot be stored is not made. */
export class ChoiceStore {
  readonly #file: JsonFile<Stored> | undefined;
  #stored = offering(ALL);
  #wasUnreadable = false;

  constructor(dataDir: string | undefined, warn: Warn) {
    if (dataDir === undefined) return;
    const warnOfLoss: Warn = (message) => {
      this.#wasUnreadable = true;
      warn(`${message} The bridges offer nothing until you choose again.`);
    };
    const path = join(dataDir, "bridge-choices.json");
    this.#file = new JsonFile({ path, schema: choicesFile, warn: warnOfLoss });
  }

  get mqtt(): MqttChoices {
    return this.#stored.mqtt;
  }

  get dlna(): DlnaChoices {
    return this.#stored.dlna;
  }

  async load(): Promise<void> {
    this.#stored = (await this.#file?.read()) ?? this.#stored;
    if (!this.#wasUnreadable) return;
    // What the person had hidden must not come out, now or at the next start.
    this.#stored = offering(NONE);
    await this.#file?.updateOrWarn((stored) => stored ?? this.#stored);
  }

  selectDevice(...changes: SelectionChange[]): Promise<void> {
    return this.#update((stored) => ({
      ...stored,
      mqtt: { ...stored.mqtt, devices: changes.reduce(changed, stored.mqtt.devices) },
    }));
  }

  select(kind: keyof DlnaChoices, ...changes: SelectionChange[]): Promise<void> {
    return this.#update((stored) => ({
      ...stored,
      dlna: { ...stored.dlna, [kind]: changes.reduce(changed, stored.dlna[kind]) },
    }));
  }

  choose(id: string, keys: readonly string[], isOn: boolean): Promise<void> {
    return this.#update((stored) => {
      const kept = chosenKeys(stored.mqtt, id).filter((key) => !keys.includes(key));
      const others = stored.mqtt.chosen.filter((each) => each.id !== id);
      const chosen = [...others, { id, keys: isOn ? [...kept, ...keys] : kept }];
      return { ...stored, mqtt: { ...stored.mqtt, chosen: chosen.filter((each) => each.keys.length > 0) } };
    });
  }

  /** If the device comes back it is a new one, whose buttons and locks nobody has chosen. */
  async forget(id: string): Promise<void> {
    const change = ({ mqtt, dlna, ...stored }: Stored): Stored => ({
      ...stored,
      mqtt: { devices: without(mqtt.devices, id), chosen: mqtt.chosen.filter((each) => each.id !== id) },
      dlna: { ...dlna, speakers: without(dlna.speakers, id) },
    });
    if (!isDeepStrictEqual(change(this.#stored), this.#stored)) await this.#update(change);
  }

  async #update(change: (stored: Stored) => Stored): Promise<void> {
    const file = this.#file;
    this.#stored = file
      ? await file.update((stored) => change(stored ?? this.#stored))
      : change(this.#stored);
  }
}

function changed(selection: Selection, { key, isOn }: SelectionChange): Selection {
  if (key === undefined) return { ...selection, includesOthers: isOn };
  const rest = without(selection, key);
  return isOn
    ? { ...rest, included: [...rest.included, key] }
    : { ...rest, excluded: [...rest.excluded, key] };
}

function without({ includesOthers, included, excluded }: Selection, key: string): Selection {
  const isOther = (each: string): boolean => each !== key;
  return { includesOthers, included: included.filter(isOther), excluded: excluded.filter(isOther) };
}

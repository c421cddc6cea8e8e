import { isDeepStrictEqual } from "node:util";
import { getOrCreate } from "../../base/collections.ts";
import { fromFailure, JoyneryError } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { DeviceState, Entity } from "../../drivers/entity.ts";
import { cancelled, sleep, withinTime, type Clock } from "../../net/clock.ts";
import { offline } from "../connections.ts";
import { deviceName, type Device } from "../device.ts";
import type { EntityStore } from "../entities/entity-store.ts";
import type { SceneSetting } from "./scene.ts";
import { kindOf, scalingOf, valueInWords, whyNeverInScene } from "./settings.ts";

/** A device has this long for its whole part of a scene. Nothing is sent to it afterwards. */
const DEVICE_TIME_MS = 10_000;
/** An appliance may answer first, and show the new value a moment later. */
const CATCH_UP_MS = 1_000;
/** Lamps hold their state more coarsely than they report it. */
const LIGHT_TOLERANCE = 0.01;
const CHANNEL_TOLERANCE = 4;

/** Gives one device its settings, and checks that it has taken them. */
export class Restorer {
  /** Two scenes never mix their writes to a device. */
  readonly #queues = new WeakMap<Device, SerialQueue>();
  readonly #lastSent = new WeakMap<Device, readonly SceneSetting[]>();

  constructor(
    private readonly entities: EntityStore,
    private readonly clock: Clock,
  ) {}

  /** Rejects with the reason if the device does not follow. */
  async restore(device: Device, settings: readonly SceneSetting[], signal: AbortSignal): Promise<void> {
    if (signal.aborted) throw cancelled();
    if (!device.online) throw offline(device);
    const lifetime = new AbortController();
    const work = this.#restore(device, withoutFlash(settings), lifetime.signal).then(() => true);
    try {
      if (await withinTime(this.clock, DEVICE_TIME_MS, work, signal)) return;
    } finally {
      lifetime.abort();
    }
    if (signal.aborted) throw cancelled();
    throw new JoyneryError(
      "timeout",
      `${deviceName(device)} did not answer within ${DEVICE_TIME_MS / 1000} s.`,
    );
  }

  async #restore(device: Device, settings: readonly SceneSetting[], signal: AbortSignal): Promise<void> {
    const queue = getOrCreate(this.#queues, device, () => new SerialQueue());
    await queue.run(() => this.#send(device, settings, signal));
    const state = await this.entities.readBack(device.id);
    // The device has accepted these, but now shows those of a later scene.
    if (!isDeepStrictEqual(this.#lastSent.get(device), settings)) return;
    requireTaken(device, state, settings);
  }

  /** It stops at a failure, so that nothing is switched on with half of its settings. */
  async #send(device: Device, settings: readonly SceneSetting[], signal: AbortSignal): Promise<void> {
    if (signal.aborted) throw cancelled();
    let state = await this.entities.read(device.id);
    let unsent = inOrder(device, state, settings);
    this.#lastSent.set(device, settings);
    while (unsent.length > 0) {
      const batch = nextBatch(device, state, unsent);
      if (batch.length === 0) break;
      const guard = (present: DeviceState): void => {
        if (signal.aborted) throw cancelled();
        for (const setting of batch) entityFor(device, present, setting);
      };
      const values = Object.fromEntries(batch.map(({ key, value }) => [key, value]));
      state = await this.entities.set(device.id, values, { guard });
      if (!batch.every((setting) => isTaken(entityFor(device, state, setting), setting))) {
        await sleep(this.clock, CATCH_UP_MS, signal);
        state = await this.entities.readBack(device.id);
        requireTaken(device, state, batch);
      }
      unsent = unsent.filter((setting) => !batch.includes(setting));
    }
  }
}

/** A lamp that is given a brightness or a colour may light up, even as it is told to go off. */
function withoutFlash(settings: readonly SceneSetting[]): readonly SceneSetting[] {
  const isOff = settings.some(
    ({ kind, key, value }) => kind === "light" && key === "power" && value === false,
  );
  return isOff ? settings.filter(({ kind, key }) => kind !== "light" || key === "power") : settings;
}

/** The device may have changed since the scene was saved, and so may the file. */
function entityFor(device: Device, state: DeviceState, setting: SceneSetting): Entity {
  const entity = state.entities.find(({ key }) => key === setting.key);
  const problem = entity ? entity.problem : state.problem;
  if (problem) throw fromFailure(problem);
  if (!entity || kindOf(device, setting.key) !== setting.kind) {
    throw new JoyneryError(
      "unsupported",
      `${state.name} no longer has "${setting.label}". Save the scene again.`,
    );
  }
  const { scale, offset } = scalingOf(entity);
  if (scale !== setting.scale || offset !== setting.offset) {
    const message = `"${entity.label}" of ${state.name} has another scale now. Save the scene again.`;
    throw new JoyneryError("unsupported", message);
  }
  const reason = whyNeverInScene(entity);
  if (reason) throw new JoyneryError("unsupported", `"${entity.label}" of ${state.name} ${reason}.`);
  return entity;
}

/** What quietens goes first, and what starts something last. A programme may reset the numbers, so they follow it. */
function inOrder(device: Device, state: DeviceState, settings: readonly SceneSetting[]): SceneSetting[] {
  const ranked = settings.map((setting) => {
    const { type } = entityFor(device, state, setting);
    if (type !== "switch") return { setting, rank: type === "choice" ? 1 : 2 };
    const quietValue = setting.kind === "speaker" && setting.key === "mute";
    return { setting, rank: setting.value === quietValue ? 0 : 3 };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ setting }) => setting);
}

/**
 * A light's settings go as one, and others one by one. One that the device has disabled waits, as another may enable
 * it. If it never is, it need not be sent as long as it has its value.
 */
function nextBatch(device: Device, state: DeviceState, unsent: readonly SceneSetting[]): SceneSetting[] {
  const settable = unsent.filter((setting) => {
    const { available, writable } = entityFor(device, state, setting);
    return available && writable;
  });
  const [first] = settable;
  return first?.kind === "light" ? settable.filter(({ kind }) => kind === "light") : settable.slice(0, 1);
}

function isTaken(entity: Entity, { kind, value: wanted }: SceneSetting): boolean {
  const { value } = entity;
  if (kind === "light" && typeof value === "number" && typeof wanted === "number") {
    return Math.abs(value - wanted) <= Math.max(1, wanted * LIGHT_TOLERANCE);
  }
  if (entity.type === "color" && typeof value === "string" && typeof wanted === "string") {
    const wantedChannels = channelsOf(wanted);
    return channelsOf(value).every(
      (each, at) => Math.abs(each - (wantedChannels[at] ?? 0)) <= CHANNEL_TOLERANCE,
    );
  }
  return value === wanted;
}

const channelsOf = (hex: string): number[] => [...Buffer.from(hex.slice(1), "hex")];

function requireTaken(device: Device, state: DeviceState, settings: readonly SceneSetting[]): void {
  for (const setting of settings) {
    const entity = entityFor(device, state, setting);
    if (isTaken(entity, setting)) continue;
    const { label, value } = entity;
    const present = typeof value === "object" ? "unknown" : valueInWords(entity, value);
    const difference = `"${label}" is ${present}, not ${valueInWords(entity, setting.value)}`;
    throw entity.available && entity.writable
      ? new JoyneryError("unexpected-reply", `${state.name} accepted the change, but ${difference}.`)
      : new JoyneryError("unsupported", `${state.name} allows no change at the moment, so ${difference}.`);
  }
}

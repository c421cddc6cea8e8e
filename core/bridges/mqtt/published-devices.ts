import { isSelected, type MqttChoices } from "../../api/bridge-contract.ts";
import type {
  DeviceListChange,
  DeviceState,
  DeviceSummary,
  HomeLayout,
  StateChange,
} from "../../api/types.ts";
import { getOrCreate } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { follow, type BridgeContext } from "./bridge-context.ts";
import { detailsOf } from "./entity-messages.ts";
import type { ExposedDevice } from "./exposed-device.ts";
import { PublishedDevice } from "./published-device.ts";
import { instanceIn } from "./read-back.ts";
import { OFFLINE, ONLINE } from "./topics.ts";

/** A slow device does not hold up the others for longer. */
const FIRST_REPORT_MS = 100;

/** Keeps the exposed devices on the broker, and no others. */
export class PublishedDevices {
  /** The list of devices has changed, or which of them are exposed. */
  readonly changed = new Emitter();
  /** Of all listed devices, hidden or not. */
  readonly summaries = new Map<string, DeviceSummary>();
  /** Of the exposed ones. */
  readonly #states = new Map<string, DeviceState>();
  /** Also those that are known only from the broker, until they have had the time to answer. */
  readonly #published = new Map<string, PublishedDevice>();
  #rooms = new Map<string, string>();
  #watch = new AbortController();
  #hasStates = false;
  #hasSearched = false;

  constructor(
    private readonly context: BridgeContext,
    private choices: MqttChoices,
  ) {
    const { api, signal } = context;
    follow(context, api.home.watch, {}, (layout) => this.#takeRooms(layout));
    follow(context, api.devices.watch, {}, (change) => this.#takeSummaries(change));
    follow(context, api.home.watchHasSearched, {}, (hasSearched) => {
      this.#hasSearched = hasSearched;
      this.#clearAbsent();
    });
    this.#watchStates();
    signal.addEventListener("abort", () => this.#watch.abort());
  }

  isExposed(id: string): boolean {
    return isSelected(this.choices.devices, id);
  }

  get(id: string): PublishedDevice | undefined {
    return this.#published.get(id);
  }

  choose(choices: MqttChoices): void {
    const hasOtherDevices = JSON.stringify(choices.devices) !== JSON.stringify(this.choices.devices);
    this.choices = choices;
    for (const id of this.#published.keys()) {
      if (this.isExposed(id)) this.#publish(id);
      else this.#remove(id);
    }
    if (hasOtherDevices) this.#watchStates();
    this.#publishList();
  }

  /** `found` is what the broker holds of one device, and the outbox does not know. */
  adopt(id: string, found: ReadonlyMap<string, string>): void {
    const { topics, outbox, instance } = this.context;
    const owner = instanceIn(found.get(topics.deviceInfo(id)));
    const isAnothers = owner !== undefined && owner !== instance && !this.summaries.has(id);
    if (isAnothers) {
      // That Joynery is not running, or we would have given way.
      if (found.get(topics.availability(id)) === ONLINE) outbox.retain(topics.availability(id), OFFLINE);
      return;
    }
    this.#deviceOf(id).adopt(found);
    if (this.#isGone(id)) this.#remove(id);
  }

  sayOffline(): void {
    const { outbox, topics } = this.context;
    for (const id of this.#published.keys()) outbox.retain(topics.availability(id), OFFLINE);
  }

  #watchStates(): void {
    const { api, report } = this.context;
    const { includesOthers, included, excluded } = this.choices.devices;
    const selection = includesOthers ? { except: [...excluded] } : { only: [...included] };
    this.#watch.abort();
    this.#watch = new AbortController();
    this.#hasStates = false;
    const args = { ...selection, isPassive: true, waitMs: FIRST_REPORT_MS };
    follow({ report, signal: this.#watch.signal }, api.entities.watch, args, (change) =>
      this.#takeStates(change),
    );
  }

  #takeStates({ isWholeList, devices, forgotten }: StateChange): void {
    const present = new Set(devices.map(({ id }) => id));
    const gone = isWholeList ? [...this.#states.keys()].filter((id) => !present.has(id)) : forgotten;
    const isOtherList = isWholeList || gone.length > 0 || devices.some(({ id }) => !this.#states.has(id));
    for (const id of gone) this.#remove(id);
    for (const state of devices) this.#states.set(state.id, state);
    for (const id of present) this.#publish(id);
    this.#hasStates = true;
    if (isWholeList) this.#clearAbsent();
    if (isOtherList) this.#publishList();
  }

  #takeSummaries({ devices, forgotten }: DeviceListChange): void {
    for (const id of forgotten) this.summaries.delete(id);
    for (const summary of devices) this.summaries.set(summary.id, summary);
    for (const { id } of devices) this.#publish(id);
    this.#publishList();
  }

  #takeRooms({ rooms }: HomeLayout): void {
    const before = this.#rooms;
    this.#rooms = new Map(rooms.flatMap(({ name, devices }) => devices.map((id) => [id, name] as const)));
    for (const id of this.#states.keys()) {
      if (before.get(id) !== this.#rooms.get(id)) this.#publish(id);
    }
    this.#publishList();
  }

  /** Undefined until both subscriptions have told of it. */
  #exposed(id: string): ExposedDevice | undefined {
    const summary = this.summaries.get(id);
    const state = this.#states.get(id);
    return summary && state && { summary, state, room: this.#rooms.get(id) };
  }

  #deviceOf(id: string): PublishedDevice {
    return getOrCreate(this.#published, id, () => new PublishedDevice(id, this.context));
  }

  #publish(id: string): void {
    const device = this.#exposed(id);
    if (device && this.isExposed(id)) this.#deviceOf(id).update(device, this.choices);
  }

  #publishList(): void {
    const { outbox, topics } = this.context;
    const devices = [...this.#states.keys()].sort().flatMap((id) => this.#exposed(id) ?? []);
    if (this.#hasStates) outbox.retain(topics.devices, JSON.stringify(devices.map(detailsOf)));
    this.changed.emit();
  }

  #isGone(id: string): boolean {
    return !this.isExposed(id) || (this.#hasSearched && this.#hasStates && !this.#states.has(id));
  }

  #clearAbsent(): void {
    for (const id of this.#published.keys()) {
      if (this.#isGone(id)) this.#remove(id);
    }
  }

  #remove(id: string): void {
    this.#published.get(id)?.clear();
    this.#published.delete(id);
    this.#states.delete(id);
  }
}

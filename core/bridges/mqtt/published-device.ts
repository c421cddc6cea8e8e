import { exposedEntities, type MqttChoices } from "../../api/bridge-contract.ts";
import type { DeviceState, EntityValues, Occurrence } from "../../api/types.ts";
import { fromFailure, JoyneryError } from "../../base/errors.ts";
import type { BridgeContext } from "./bridge-context.ts";
import { entityMessages, isRead, isUsable, withShownValue } from "./entity-messages.ts";
import type { DeviceMessages, ExposedDevice } from "./exposed-device.ts";
import { deviceMessages } from "./home-assistant/discovery.ts";
import { OFFLINE, ONLINE } from "./topics.ts";

/** An older event would set off an automation at the wrong time. */
const EVENT_LIFE_MS = 10_000;
/** Of a device that is never read whole, and keeps changing its entities. */
const MAX_EARLIER_TOPICS = 4_096;

const NO_MESSAGES: DeviceMessages = { retained: new Map(), commands: new Map() };

const occurrencesOf = ({ entities }: DeviceState): [string, Occurrence][] =>
  entities.flatMap(({ key, type, value }) => (type === "event" && value ? [[key, value]] : []));

/** One device's topics on the broker. */
export class PublishedDevice {
  /** With all of its entities, chosen or not. */
  #state: DeviceState | undefined;
  #messages = NO_MESSAGES;
  /** What the broker holds from before. Only a device that has been read whole shows that these are gone. */
  readonly #earlier = new Set<string>();

  constructor(
    private readonly id: string,
    private readonly context: BridgeContext,
  ) {}

  update(device: ExposedDevice, choices: MqttChoices): void {
    const { outbox } = this.context;
    const before = { state: this.#state, topics: this.#messages.retained.keys() };
    const isOfUsable = isUsable(device.state);
    const entities = exposedEntities(choices, this.id, device.state.entities).map((entity) =>
      withShownValue(entity, isOfUsable),
    );
    const state = { ...device.state, entities };
    this.#messages = this.#messagesOf({ ...device, state }, isOfUsable);
    this.#state = device.state;

    const { retained } = this.#messages;
    // With the same state, it is the person who has taken something away.
    const isChoice = before.state === device.state;
    for (const topic of before.topics) {
      if (retained.has(topic)) continue;
      if (isChoice) outbox.clear(topic);
      else this.#earlier.add(topic);
    }
    for (const [topic, payload] of retained) {
      this.#earlier.delete(topic);
      outbox.retain(topic, payload);
    }
    this.#reviewEarlier();
    if (before.state) this.#sendEvents(before.state, state);
  }

  /** Takes over what an earlier run or connection has left on the broker. */
  adopt(found: ReadonlyMap<string, string>): void {
    const { outbox, topics } = this.context;
    for (const [topic, payload] of found) {
      outbox.adopt(topic, payload);
      this.#earlier.add(topic);
    }
    if (!this.#state) outbox.retain(topics.availability(this.id), OFFLINE);
    this.#reviewEarlier();
  }

  clear(): void {
    const { outbox, topics } = this.context;
    const all = new Set([...this.#messages.retained.keys(), ...this.#earlier, topics.availability(this.id)]);
    for (const topic of all) outbox.clear(topic);
  }

  /** Throws unless the topic takes commands, and this payload. An entity that was not chosen has no such topic. */
  readCommand(topic: string, payload: string): EntityValues {
    const read = this.#messages.commands.get(topic);
    if (read) return read(payload);
    const { name = this.id, entities = [], problem, loading = !this.#state } = this.#state ?? {};
    if (entities.some(({ key }) => this.context.topics.set(this.id, key) === topic)) {
      const message = `Buttons and locks are exposed only when chosen, and this one of ${name} is not.`;
      throw new JoyneryError("not-allowed", message);
    }
    if (problem) throw fromFailure(problem);
    if (loading) throw new JoyneryError("refused", `${name} has not been read yet.`);
    throw new JoyneryError("invalid-value", `${name} has no such entity.`);
  }

  #messagesOf(device: ExposedDevice, isOfUsable: boolean): DeviceMessages {
    const { topics, discoveryPrefix, instance } = this.context;
    const { state } = device;
    const plain = entityMessages(device, topics, instance);
    const home =
      discoveryPrefix === undefined ? NO_MESSAGES : deviceMessages(device, topics, discoveryPrefix);
    // Half of a lamp would be announced as another kind of thing.
    const homeRetained = [...home.retained].filter(([topic]) => !state.loading || topics.contains(topic));
    // A device that is only remembered keeps the description that an earlier run gave it.
    const hasAnswered = state.entities.length > 0 || (state.online && !state.loading);
    const isDescribed = hasAnswered || this.#messages.retained.has(topics.deviceInfo(this.id));
    const retained = new Map([...homeRetained, ...(isDescribed ? plain.retained : [])]);
    retained.set(topics.availability(this.id), isOfUsable ? ONLINE : OFFLINE);
    return { retained, commands: new Map([...home.commands, ...plain.commands]) };
  }

  #reviewEarlier(): void {
    const { outbox, topics } = this.context;
    const state = this.#state;
    for (const topic of this.#earlier) {
      if ((state && isRead(state)) || this.#earlier.size > MAX_EARLIER_TOPICS) {
        this.#earlier.delete(topic);
        outbox.clear(topic);
      } else if (state && isUsable(state) && !state.loading && topics.isState(topic)) {
        outbox.retain(topic, "null");
      }
    }
  }

  #sendEvents(before: DeviceState, state: DeviceState): void {
    const { outbox, topics } = this.context;
    const known = new Map(occurrencesOf(before));
    for (const [key, occurrence] of occurrencesOf(state)) {
      const last = known.get(key);
      if (occurrence.time === last?.time && occurrence.count === last.count) continue;
      outbox.send(topics.event(this.id, key), JSON.stringify(occurrence), EVENT_LIFE_MS);
    }
  }
}

// One entity of Home Assistant's, before it is given its device and its topic.
import type { Entity } from "../../../api/types.ts";
import type { CommandReader } from "../exposed-device.ts";
import type { Topics } from "../topics.ts";

/** Home Assistant reads this state as unknown. It is also how a template writes null. */
export const UNKNOWN = "None";

/** Templates are constants, so that no device's text can get into one. A topic that was cleared has no `value_json`. */
export const JSON_VALUE = "{{ value_json | default(None) }}";
/** A state has at most 255 characters. */
export const READING = "{{ (value_json | default(None) | string)[:255] }}";
export const AS_JSON = "{{ value | tojson }}";

export type Platform =
  | "binary_sensor"
  | "button"
  | "climate"
  | "event"
  | "light"
  | "lock"
  | "notify"
  | "number"
  | "scene"
  | "select"
  | "sensor"
  | "switch"
  | "text";

export interface Component {
  readonly platform: Platform;
  /** Unique within its device, and the same after a restart. */
  readonly key: string;
  /** The key of its entity, where that is another: one entity may become several buttons. */
  readonly entityKey?: string;
  /** Null for what stands for the whole device, which takes the device's name. */
  readonly name: string | null;
  /** The platform's own options. */
  readonly config: Readonly<Record<string, unknown>>;
  /** For a control that its device may disable. A reading just turns unknown. */
  readonly isAvailable?: boolean;
  /** Payloads by topic, where the entity's own topic does not suit Home Assistant. */
  readonly retained?: Readonly<Record<string, string>>;
  readonly commands?: Readonly<Record<string, CommandReader>>;
}

/** A component that stands for several entities. */
export interface Composite extends Component {
  /** Those that need no component of their own. */
  readonly covers: readonly (Entity | undefined)[];
}

/** The topics of one device. */
export class DeviceTopics {
  constructor(
    private readonly topics: Topics,
    private readonly id: string,
  ) {}

  state({ key }: Entity): string {
    return this.topics.state(this.id, key);
  }

  set({ key }: Entity): string {
    return this.topics.set(this.id, key);
  }

  event({ key }: Entity): string {
    return this.topics.event(this.id, key);
  }

  /** `kind` is a word of ours without a dot. */
  extra(kind: string, key: string): string {
    return this.topics.extra(this.id, `${kind}.${key}`);
  }

  extraSet(kind: string, key: string): string {
    return this.topics.extraSet(this.id, `${kind}.${key}`);
  }
}

/** Not the last known value of an entity that is unavailable. */
export const valueOf = <E extends Entity>(entity: E | undefined): E["value"] | null =>
  entity?.available ? entity.value : null;

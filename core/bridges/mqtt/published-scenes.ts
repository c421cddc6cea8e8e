import { version } from "../../../package.json";
import { ALL_LIGHTS_OFF } from "../../api/bridge-contract.ts";
import type { DeviceSummary, ScenesState } from "../../api/types.ts";
import { fromFailure, JoyneryError } from "../../base/errors.ts";
import { fold } from "../../base/fold.ts";
import { follow, type BridgeContext } from "./bridge-context.ts";
import { bridgeMessages } from "./home-assistant/discovery.ts";
import type { PublishedDevices } from "./published-devices.ts";

/** A scene does not wait for a device that has not been found. */
const SEARCH_MS = 1;

const isLight = ({ capabilities, appliance }: DeviceSummary): boolean =>
  capabilities.includes("lamp") || appliance === "lamp";

/** The scenes that change only exposed devices. No scene can press a button, and so none works a lock. */
export class PublishedScenes {
  /** Resolves once they are in the outbox. */
  readonly loaded: Promise<void>;
  #state: ScenesState | undefined;
  #discovery: ReadonlyMap<string, string> = new Map();

  constructor(
    private readonly context: BridgeContext,
    private readonly devices: PublishedDevices,
  ) {
    this.loaded = new Promise((resolve) => {
      follow(context, context.api.scenes.watch, {}, (state) => {
        this.#state = state;
        resolve();
        this.#publish();
      });
    });
    devices.changed.on(() => this.#publish());
  }

  /** Rejects if any device does not follow. */
  async run(name: string): Promise<void> {
    const { api, signal } = this.context;
    const scene = this.#all().find((each) => fold(each.name) === fold(name));
    if (!scene) throw new JoyneryError("invalid-value", "There is no scene of that name.");
    if (!scene.isExposed) {
      throw new JoyneryError("not-allowed", `The scene ${scene.name} changes a device that is not exposed.`);
    }
    const outcome = await api.scenes.run({ name: scene.name, searchMs: SEARCH_MS }, { signal });
    const problems = outcome.devices.flatMap(({ problem }) => problem ?? []);
    const message = problems.map((problem) => problem.message).join(" ");
    if (problems[0]) throw fromFailure({ code: problems[0].code, message });
  }

  #all(): { name: string; isExposed: boolean }[] {
    const { scenes = [], hasLights = false } = this.#state ?? {};
    const lights = [...this.devices.summaries.values()].filter(isLight);
    const all = [...scenes, ...(hasLights ? [{ name: ALL_LIGHTS_OFF, devices: lights }] : [])];
    return all.map(({ name, devices }) => ({
      name,
      isExposed: devices.every(({ id }) => this.devices.isExposed(id)),
    }));
  }

  #publish(): void {
    if (!this.#state) return;
    const { outbox, topics, discoveryPrefix } = this.context;
    const sceneNames = this.#all().flatMap(({ name, isExposed }) => (isExposed ? name : []));
    outbox.retain(topics.scenes, JSON.stringify(sceneNames));
    if (discoveryPrefix === undefined) return;
    const before = this.#discovery;
    this.#discovery = bridgeMessages({ sceneNames, version }, topics, discoveryPrefix);
    for (const topic of before.keys()) {
      if (!this.#discovery.has(topic)) outbox.clear(topic);
    }
    for (const [topic, payload] of this.#discovery) outbox.retain(topic, payload);
  }
}

import * as z from "zod";
import { readAuthority } from "../../app/bridges/authority.ts";
import { choiceKeyOf, chosenKeys, isSpeaker } from "../../app/bridges/choices.ts";
import { asTheyStand, choicesOf, offersOf } from "../../app/bridges/offers.ts";
import { dlnaSettings, mqttSettings } from "../../app/bridges/settings.ts";
import type { BridgeOffers, BridgesState } from "../../app/bridges/views.ts";
import { fromFailure, JoyneryError } from "../../base/errors.ts";
import { fold } from "../../base/fold.ts";
import { operation, subscription, type Context, type HostScope } from "../declare.ts";
import { inBatches, watchValue } from "../live.ts";
import { id, ids, text } from "../schemas.ts";

/** Devices come in a rush, and the list is made once for all of them. */
const BATCH_MS = 30;
const MAX_KEYS = 256;

const mqttChange = mqttSettings
  .extend({ url: text, password: text, prefix: text, discoveryPrefix: text })
  .partial();
const { port } = dlnaSettings.shape;
const isOn = z.boolean();

/** The bridges to MQTT and DLNA. They run only in the app or `serve`, and can be set up without either. */
export const bridges = {
  get: operation({}, (_, scope) => stateOf(scope)),

  watch: subscription({}, async (_, context: Context<BridgesState>) => {
    const { bridges } = context.host;
    await bridges.load();
    await watchValue(context, () => bridges.state, bridges.changed);
  }),

  /** What is left out stays as it is. Empty text takes the user, the password or the authority away. */
  configureMqtt: operation(mqttChange.shape, (args, { host }) => host.bridges.configureMqtt(args)),

  /** Says what the text of an authority's file holds, and stores nothing. */
  readAuthority: operation({ text: mqttSettings.shape.authority.unwrap() }, (args) =>
    readAuthority(args.text),
  ),

  /** A `port` of null returns to the usual one. */
  configureDlna: operation({ isOn: isOn.optional(), port: port.nullable() }, (args, { host }) =>
    host.bridges.configureDlna(args),
  ),

  /** Switches bridges on for as long as the subscription lasts, and stores nothing. */
  serve: subscription(
    { mqtt: mqttChange.optional(), dlna: z.object({ port }).optional() },
    (args, { host, signal }: Context) => host.bridges.serve(args, signal),
  ),

  /** The devices, speakers and groups, and whether each is offered. */
  offers: operation({}, async (_, scope) => offersOf(scope.controller, await stateOf(scope))),

  watchOffers: subscription({}, async (_, context: Context<BridgeOffers>) => {
    const { controller, host } = context;
    const { clock, devices, groups, stateChanged } = controller;
    await host.bridges.load();
    const changes = inBatches(
      clock,
      BATCH_MS,
      devices.changed,
      devices.forgotten,
      stateChanged,
      groups.changed,
    );
    await watchValue(context, () => offersOf(controller, host.bridges.state), changes, host.bridges.changed);
  }),

  /** Shows a device over MQTT, or hides it. Without an `id` it is for all that the person has said nothing about. */
  expose: operation({ id: id.optional(), isOn }, (args, scope) => {
    const key = knownId(args.id, scope);
    return scope.host.bridges.choose((choices) => choices.selectDevice({ key, isOn: args.isOn }));
  }),

  /** Likewise for many devices at once. */
  exposeMany: operation({ ids, isOn }, (args, scope) => {
    const changes = args.ids.map((each) => ({ key: knownId(each, scope), isOn: args.isOn }));
    return scope.host.bridges.choose((choices) => choices.selectDevice(...changes));
  }),

  /** Likewise for a speaker over DLNA. */
  offerSpeaker: operation({ id: id.optional(), isOn }, (args, scope) => {
    const key = speakerId(args.id, scope);
    return scope.host.bridges.choose((choices) => choices.select("speakers", { key, isOn: args.isOn }));
  }),

  /** Likewise for a saved group. */
  offerGroup: operation({ name: text.optional(), isOn }, (args, { controller, host }) => {
    if (args.name !== undefined) controller.groups.require(args.name);
    const key = args.name === undefined ? undefined : fold(args.name);
    return host.bridges.choose((choices) => choices.select("groups", { key, isOn: args.isOn }));
  }),

  /** Whether those that come later are offered. Those that are listed now stay as they are. */
  offerNew: operation(
    { list: z.enum(["devices", "speakers", "groups"]), isOn },
    (args, { controller, host }) =>
      host.bridges.choose((choices) => {
        const { list } = args;
        const changes = [...asTheyStand(offersOf(controller, host.bridges.state), list), { isOn: args.isOn }];
        return list === "devices" ? choices.selectDevice(...changes) : choices.select(list, ...changes);
      }),
  ),

  /** A device's buttons and locks. It reads the device. */
  choices: operation({ id }, async (args, scope) => {
    const { entities, problem } = await scope.controller.entities.read(args.id);
    const { mqtt } = await stateOf(scope);
    return { choices: choicesOf(mqtt.choices, args.id, entities), problem };
  }),

  /** Lets MQTT show and work these buttons and locks, or takes that back. */
  choose: operation({ id, keys: z.array(text).max(MAX_KEYS), isOn }, async (args, scope) => {
    const keys = await choiceKeys(args, scope);
    await scope.host.bridges.choose((choices) => choices.choose(args.id, keys, args.isOn));
  }),
};

async function stateOf({ host }: HostScope): Promise<BridgesState> {
  await host.bridges.load();
  return host.bridges.state;
}

const knownId = (given: string | undefined, { controller }: HostScope): string | undefined =>
  given === undefined ? undefined : controller.devices.get(given).id;

function speakerId(given: string | undefined, { controller }: HostScope): string | undefined {
  if (given === undefined) return undefined;
  const device = controller.describe(controller.devices.get(given));
  if (!isSpeaker(device)) throw new JoyneryError("unsupported", `${device.name} is no speaker.`);
  return device.id;
}

/** What was chosen can be taken back while the device is away. */
async function choiceKeys(args: { id: string; keys: string[] }, scope: HostScope): Promise<string[]> {
  const chosen = chosenKeys((await stateOf(scope)).mqtt.choices, args.id);
  if (args.keys.every((key) => chosen.includes(key))) return args.keys;
  const { name, entities, problem } = await scope.controller.entities.read(args.id);
  return args.keys.map((key) => {
    const entity = entities.find((each) => each.key === key);
    const choiceKey = entity && choiceKeyOf(entity, entities);
    if (choiceKey !== undefined) return choiceKey;
    if (!entity && problem) throw fromFailure(problem);
    throw new JoyneryError("invalid-value", `${name} has no button or lock "${key}".`);
  });
}

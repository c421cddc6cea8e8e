import { BusError, messageOf } from "../../base/errors.ts";
import type { Credentials } from "../../net/network.ts";
import type { MethodHandlers } from "../../rpc/interface.ts";
import { limitExceeded } from "../../rpc/refusals.ts";
import { DBus } from "../../rpc/standard-interfaces.ts";
import { formatMatchRule, matchesRule, parseMatchRule, type MatchRule } from "../../wire/match-rule.ts";
import { ownCredentials, type Leaf } from "../endpoints.ts";
import { deliver } from "../policy-check.ts";
import { PEER_NAMES_RULE } from "../peer-names.ts";
import type { Request, RouterServices } from "../services.ts";

const MAX_RULES_PER_LEAF = 1024;
/** Such a rule can take a millisecond to match against one announcement. */
const MAX_INTERFACE_RULES_PER_LEAF = 64;
const MAX_RULE_LENGTH = 4096;
const ALREADY_RUNNING = 2;

const dbusError = (name: string, text: string): BusError =>
  new BusError(`org.freedesktop.DBus.Error.${name}`, text);

/** `org.freedesktop.DBus`: names and match rules. */
export function dbusMethods(services: RouterServices): MethodHandlers<typeof DBus, Request<Leaf>> {
  const { names, routerSender, provider, consumer, subscribers, peerNames, settings } = services;

  function ownerOf(name: string): string {
    const owner = names.ownerOf(name);
    if (!owner) throw dbusError("NameHasNoOwner", `Nobody owns ${name}`);
    return owner;
  }

  function credentialOf(name: string, key: keyof Credentials, asker: Leaf): number {
    const credentials =
      ownerOf(name) === routerSender.name ? ownCredentials() : names.leaf(name)?.credentials;
    if (!asker.isLocal) throw dbusError("AccessDenied", "Only programs on the router's computer may ask");
    if (credentials?.[key] === undefined) throw dbusError("Failed", `The ${key} of ${name} is not known`);
    return credentials[key];
  }

  return {
    Hello() {
      throw dbusError("Failed", "Hello was already called");
    },
    GetId: () => ({ guid: routerSender.guid }),
    RequestName({ name, flags }, { from }) {
      if (settings().policy?.mayOwn(name, from.credentials) === false) {
        throw dbusError("AccessDenied", `The router's policy does not let this application own ${name}`);
      }
      return { code: names.request(from, name, flags) };
    },
    ReleaseName: ({ name }, { from }) => ({ code: names.release(from, name) }),
    ListNames: () => ({ names: names.all() }),
    // AllJoyn leaves the owner out, and D-Bus does not.
    ListQueuedOwners: ({ name }, { from }) => ({
      owners: names.queuedOwners(name).slice(from.isPlainDBus ? 0 : 1),
    }),
    NameHasOwner: ({ name }) => ({ hasOwner: names.ownerOf(name) !== undefined }),
    GetNameOwner: ({ name }, { from }) => ({
      owner: from.isPlainDBus && names.isRouter(name) ? DBus.name : ownerOf(name),
    }),
    GetConnectionUnixUser: ({ name }, { from }) => ({ uid: credentialOf(name, "uid", from) }),
    GetConnectionUnixProcessID: ({ name }, { from }) => ({ pid: credentialOf(name, "pid", from) }),
    ListActivatableNames: () => ({ names: [] }),
    StartServiceByName({ name }) {
      if (names.ownerOf(name)) return { code: ALREADY_RUNNING };
      throw dbusError("ServiceUnknown", `Nobody owns ${name}, and this router starts no programs`);
    },
    async ReloadConfig(_, { from }) {
      if (!(await reloadFor(from, services))) throw dbusError("Failed", "The configuration was not reloaded");
    },
    AddMatch({ rule: text }, { from, afterReply }) {
      if (text === PEER_NAMES_RULE) {
        peerNames.subscribe(from);
        return;
      }
      if (from.rules.length >= MAX_RULES_PER_LEAF) throw limitExceeded("match rules");
      if (text.length > MAX_RULE_LENGTH) throw limitExceeded("characters in a match rule");
      const rule = parse(text);
      if (
        rule.implements &&
        from.rules.filter((each) => each.implements).length >= MAX_INTERFACE_RULES_PER_LEAF
      ) {
        throw limitExceeded("match rules for announced interfaces");
      }
      subscribers.add(from, rule);
      if (!rule.sessionless) return;
      consumer.subscribe(from, rule);
      const cached = provider.messages.filter((message) => matchesRule(rule, message));
      afterReply(() =>
        cached.forEach((message) => deliver(services, message, names.leaf(message.sender ?? ""), from)),
      );
    },
    RemoveMatch({ rule: text }, { from }) {
      const wanted = formatMatchRule(parse(text));
      const rule = from.rules.find((each) => formatMatchRule(each) === wanted);
      if (!rule) throw dbusError("MatchRuleNotFound", "There is no such rule");
      subscribers.remove(from, rule);
      consumer.unsubscribe(from, rule);
    },
  };
}

/** A device on the network has no say in when the router reads its file. */
export async function reloadFor(leaf: Leaf, { settings }: RouterServices): Promise<boolean> {
  return leaf.isLocal && ((await settings().reload?.()) ?? false);
}

function parse(text: string): MatchRule {
  try {
    return parseMatchRule(text);
  } catch (error) {
    throw dbusError("MatchRuleInvalid", messageOf(error));
  }
}

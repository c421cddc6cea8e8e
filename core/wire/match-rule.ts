import { JoyneryError } from "../base/errors.ts";
import { coversPatterns } from "../base/wildcard.ts";
import { hasFlag, readBody, type Message, type MessageType } from "./message.ts";
import type { Value, ValueOf } from "./values.ts";

const HEADER_KEYS = ["sender", "interface", "member", "path", "destination"] as const;
const TYPE_NAMES: Record<MessageType, string> = {
  call: "method_call",
  return: "method_return",
  error: "error",
  signal: "signal",
};
const MAX_RULE_LENGTH = 4096;
const ANNOUNCE_SIGNATURE = "qqa(oas)a{sv}";

export interface MatchRule extends Partial<Record<(typeof HEADER_KEYS)[number], string>> {
  type?: MessageType;
  sessionless?: boolean;
  /** Patterns that an About announcement's interfaces must all match. */
  implements?: readonly string[];
  /** Required string arguments, by position. */
  args?: ReadonlyMap<number, string>;
  /** The keys that D-Bus has and AllJoyn lacks: `path_namespace`, `arg0namespace` and `argNpath`. */
  scopes?: ReadonlyMap<string, string>;
}

/** Splits `key='value',key='value'`, the syntax of match rules and of searches. D-Bus tools may omit the quotes. */
export function parseRulePairs(text: string): [key: string, value: string][] {
  if (text.length > MAX_RULE_LENGTH) throw invalid("it is too long");
  const pair = /\s*(\w+)=(?:'([^']*)'|([^\s,']+))\s*(?:,\s*|$)/y;
  const pairs: [string, string][] = [];
  while (pair.lastIndex < text.length) {
    const [, key, quoted, value = quoted] = pair.exec(text) ?? [];
    if (key === undefined || value === undefined) throw invalid("expected key='value'");
    pairs.push([key, value]);
  }
  return pairs;
}

const invalid = (reason: string): JoyneryError =>
  new JoyneryError("malformed", `Invalid match rule: ${reason}`);

export function parseMatchRule(text: string): MatchRule {
  const rule: MatchRule = {};
  for (const [key, value] of parseRulePairs(text)) {
    const headerKey = HEADER_KEYS.find((known) => known === key);
    if (headerKey) {
      rule[headerKey] = value;
    } else if (key === "type") {
      rule.type = (Object.keys(TYPE_NAMES) as MessageType[]).find((type) => TYPE_NAMES[type] === value);
      if (!rule.type) throw invalid(`there is no message type "${value}"`);
    } else if (key === "sessionless") {
      rule.sessionless = /^t/i.test(value);
    } else if (key === "implements") {
      rule.implements = [...(rule.implements ?? []), value];
    } else if (/^arg\d\d?$/.test(key)) {
      rule.args = new Map(rule.args).set(Number(key.slice(3)), value);
    } else if (/^(path_namespace|arg0namespace|arg\d\d?path)$/.test(key)) {
      rule.scopes = new Map(rule.scopes).set(key, value);
    } else if (key === "eavesdrop") {
      if (value !== "false") throw invalid("this router lets nobody eavesdrop");
    } else {
      throw invalid(`there is no key "${key}"`);
    }
  }
  // Applications up to 14.02 ask for every sessionless signal with this rule, which could match nothing.
  return rule.type === "error" && rule.sessionless ? { ...rule, type: undefined } : rule;
}

export function formatMatchRule(rule: MatchRule): string {
  const pairs = [
    ["type", rule.type && TYPE_NAMES[rule.type]],
    ...HEADER_KEYS.map((key) => [key, rule[key]]),
    ...[...(rule.args ?? [])].map(([index, value]) => [`arg${index}`, value]),
    ...(rule.implements ?? []).map((pattern) => ["implements", pattern]),
    ["sessionless", formatFlag(rule.sessionless)],
    // Last, as a C++ router heeds a rule up to the first key that it does not know.
    ...(rule.scopes ?? []),
  ].filter(([, value]) => value !== undefined);
  if (pairs.some(([, value]) => value?.includes("'"))) throw invalid("a value cannot hold a quote");
  return pairs.map(([key, value]) => `${key}='${value}'`).join(",");
}

/** With `ownerOf`, a rule may name the sender by a well-known name. */
export function matchesRule(
  rule: MatchRule,
  message: Message,
  ownerOf?: (name: string) => string | undefined,
): boolean {
  if (rule.type && rule.type !== message.type) return false;
  if (rule.sessionless !== undefined && rule.sessionless !== hasFlag(message, "sessionless")) return false;
  for (const key of HEADER_KEYS) {
    const wanted = rule[key];
    if (!wanted || wanted === message[key]) continue;
    if (key !== "sender" || !message.sender || ownerOf?.(wanted) !== message.sender) return false;
  }
  if (rule.implements?.length && !coversPatterns(contentsOf(message).interfaces, rule.implements)) {
    return false;
  }
  if (!rule.args && !rule.scopes) return true;
  const { values } = contentsOf(message);
  return (
    [...(rule.args ?? [])].every(([index, value]) => values[index] === value) &&
    [...(rule.scopes ?? [])].every(([key, scope]) => isInScope(key, scope, message, values))
  );
}

function isInScope(key: string, scope: string, { path }: Message, values: Value[]): boolean {
  if (key === "path_namespace") return scope === "/" || `${path}/`.startsWith(`${scope}/`);
  const value = values[parseInt(key.slice("arg".length))];
  if (typeof value !== "string") return false;
  if (key === "arg0namespace") return `${value}.`.startsWith(`${scope}.`);
  const contains = (folder: string, other: string): boolean =>
    folder.endsWith("/") && other.startsWith(folder);
  return value === scope || contains(scope, value) || contains(value, scope);
}

interface Contents {
  readonly message: Message;
  readonly values: Value[];
  readonly interfaces: string[];
}

let lastRead: Contents | undefined;

/** A message meets all the rules in a row, and there can be thousands. Its body is read once for them all. */
function contentsOf(message: Message): Contents {
  if (lastRead?.message === message) return lastRead;
  const values = readableValues(message);
  lastRead = { message, values, interfaces: announcedInterfaces(message, values) };
  return lastRead;
}

function announcedInterfaces(message: Message, values: Value[]): string[] {
  if (message.interface !== "org.alljoyn.About" || message.signature !== ANNOUNCE_SIGNATURE) return [];
  const objects = (values[2] ?? []) as ValueOf<"a(oas)">;
  return [...new Set(objects.flatMap(([, interfaces]) => interfaces))];
}

/** An encrypted or broken body simply matches no rule about its contents. */
function readableValues(message: Message): Value[] {
  try {
    return readBody(message);
  } catch {
    return [];
  }
}

function formatFlag(flag: boolean | undefined): string | undefined {
  if (flag === undefined) return undefined;
  return flag ? "t" : "f";
}

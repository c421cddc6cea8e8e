// Reads <policy> tags. Each attribute of a rule becomes a test, and the rule matches if all of them pass.
import { own } from "../../base/collections.ts";
import { messageOf } from "../../base/errors.ts";
import type { Credentials } from "../../net/network.ts";
import type { MessageType } from "../../wire/message.ts";
import type { Accounts } from "./accounts.ts";
import type { Entry } from "./entry.ts";
import { RulePolicy, type Transfer, type RuleKind, type Scope, type Subjects } from "./policy.ts";

const ANY = "*";
const MAX_RULES = 10_000;
const TYPES: Record<string, MessageType> = {
  method_call: "call",
  method_return: "return",
  signal: "signal",
  error: "error",
};

/** AllJoyn has no use for these, but its files often began as copies of those of D-Bus. */
const DBUS_ATTRIBUTES = [
  "send_requested_reply",
  "receive_requested_reply",
  "send_broadcast",
  "send_destination_prefix",
  "eavesdrop",
  "min_fds",
  "max_fds",
  "log",
];

type Test<Subject> = (subject: Subject) => boolean;
/** Undefined if the value can match nothing. */
type Reading<Subject> = Test<Subject> | undefined;
type Reader<Subject> = (
  value: string,
  rule: Entry,
  accounts: Accounts,
) => Reading<Subject> | Promise<Reading<Subject>>;

const equals =
  <Subject>(field: (subject: Subject) => string | undefined): Reader<Subject> =>
  (value, rule) => {
    if (value.includes(ANY)) rule.warn(`"${value}" matches nothing: * is a wildcard only on its own.`);
    return (subject) => field(subject) === value;
  };

/** By whole parts: `a.b` is a prefix of `a.b.c`, and not of `a.bc`. */
const startsWith =
  <Subject>(separator: string, field: (subject: Subject) => string | undefined): Reader<Subject> =>
  (prefix, rule) => {
    if (prefix.endsWith(separator)) {
      rule.warn(`Nothing is below "${prefix}": a prefix does not end with "${separator}".`);
    }
    return (subject) => `${field(subject)}${separator}`.startsWith(prefix + separator);
  };

const isAccount =
  <Subject>(kind: "user" | "group", of: (subject: Subject) => Credentials | undefined): Reader<Subject> =>
  async (name, rule, accounts) => {
    const id = await idOf(kind, name, rule, accounts);
    return id === undefined ? undefined : (subject) => of(subject)?.[kind === "user" ? "uid" : "gid"] === id;
  };

const MESSAGE_READERS: Record<string, Reader<Transfer>> = {
  type(value, rule) {
    const type =
      own(TYPES, value) ?? rule.fail(`"${value}" is none of these types: ${Object.keys(TYPES).join(", ")}.`);
    return ({ message }) => message.type === type;
  },
  interface: equals(({ message }) => message.interface),
  member: equals(({ message }) => message.member),
  error: equals(({ message }) => message.errorName),
  path: equals(({ message }) => message.path),
  path_prefix: startsWith("/", ({ message }) => message.path),
  user: isAccount("user", ({ other }) => other.credentials),
  group: isAccount("group", ({ other }) => other.credentials),
  same_user(value, rule) {
    if (value !== "true" && value !== "false") rule.fail(`same_user must be true or false, not "${value}".`);
    return ({ self, other }) => (self.credentials?.uid === other.credentials?.uid) === (value === "true");
  },
};

const messageReaders = (kind: string, otherEnd: string): Record<string, Reader<Transfer>> => ({
  ...Object.fromEntries(Object.entries(MESSAGE_READERS).map(([name, read]) => [`${kind}_${name}`, read])),
  [`${kind}_${otherEnd}`]: (name) => (transfer) => transfer.other.hasName(name),
});

const READERS: { [Kind in RuleKind]: Record<string, Reader<Subjects[Kind]>> } = {
  connect: { user: isAccount("user", (who) => who), group: isAccount("group", (who) => who) },
  own: { own: equals((name) => name), own_prefix: startsWith(".", (name) => name) },
  send: messageReaders("send", "destination"),
  receive: messageReaders("receive", "sender"),
};

export async function readPolicy(entries: readonly Entry[], accounts: Accounts): Promise<RulePolicy> {
  const policy = new RulePolicy();
  for (const entry of entries) {
    const scope = await readScope(entry, accounts);
    for (const rule of entry.children) {
      const kind = kindOf(rule);
      const tests = kind && (await readTests(kind, rule, accounts));
      if (!scope || !kind || !tests) continue;
      const matches = (subject: Subjects[RuleKind]): boolean => tests.every((test) => test(subject));
      policy.add(scope, kind, { allows: rule.name === "allow", matches });
      if (policy.size > MAX_RULES) rule.fail(`A policy can have at most ${MAX_RULES} rules.`);
    }
  }
  return policy;
}

/** Undefined for an account that does not exist. */
async function readScope(policy: Entry, accounts: Accounts): Promise<Scope | undefined> {
  const [[name, value] = ["", ""], ...others] = policy.attributes;
  if (others.length > 0 || (name !== "context" && name !== "user" && name !== "group")) {
    return policy.fail("<policy> takes exactly one attribute: context, user or group.");
  }
  if (name === "context") {
    if (value === "default" || value === "mandatory") return value;
    return policy.fail(`A policy's context is default or mandatory, not "${value}".`);
  }
  const id = await idOf(name, value, policy, accounts);
  return id === undefined ? undefined : `${name} ${id}`;
}

function kindOf(rule: Entry): RuleKind | undefined {
  if (rule.name !== "allow" && rule.name !== "deny") {
    rule.fail(`<${rule.name}> does not belong in <policy>, which can have: allow, deny.`);
  }
  const dbusOnly = DBUS_ATTRIBUTES.find((name) => rule.attributes.has(name));
  if (dbusOnly) {
    // To skip a denial would let through what it was meant to stop.
    if (rule.name === "deny") {
      rule.fail(`Only D-Bus has ${dbusOnly}. Write this <deny> without it, or remove it.`);
    }
    rule.warn(`Only D-Bus has ${dbusOnly}, so this <allow> is ignored.`);
    return undefined;
  }
  const kinds = Object.keys(READERS) as RuleKind[];
  const [first, ...others] = [...rule.attributes.keys()].map((name) => ({
    name,
    kind:
      kinds.find((kind) => Object.hasOwn(READERS[kind], name)) ??
      rule.fail(`<${rule.name}> has no attribute ${name}.`),
  }));
  const mismatch = others.find(({ kind }) => kind !== first?.kind);
  if (mismatch) rule.fail(`${first?.name} and ${mismatch.name} cannot be in one rule. Give each its own.`);
  if (!first) rule.warn(`<${rule.name}> has no attributes, so it is ignored.`);
  return first?.kind;
}

/** Undefined if the rule can match nothing. */
async function readTests<Kind extends RuleKind>(
  kind: Kind,
  rule: Entry,
  accounts: Accounts,
): Promise<Test<Subjects[Kind]>[] | undefined> {
  const { attributes } = rule;
  if (attributes.has(`${kind}_user`) && attributes.delete(`${kind}_same_user`)) {
    rule.warn(`${kind}_same_user is ignored beside ${kind}_user.`);
  }
  const tests: Reading<Subjects[Kind]>[] = [];
  for (const [name, value] of attributes) {
    if (value === "") rule.warn(`${name} is empty, so this rule is ignored.`);
    if (value === ANY && !name.endsWith("_same_user")) continue;
    tests.push(value === "" ? undefined : await READERS[kind][name]?.(value, rule, accounts));
  }
  return tests.every((test) => test !== undefined) ? tests : undefined;
}

async function idOf(kind: "user" | "group", name: string, entry: Entry, accounts: Accounts) {
  const id = await accounts
    .id(kind, name)
    .catch((error: unknown) => entry.fail(`Cannot look up the ${kind} "${name}": ${messageOf(error)}`));
  if (id === undefined) entry.warn(`There is no ${kind} "${name}", so this <${entry.name}> is ignored.`);
  return id;
}

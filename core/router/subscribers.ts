import { getOrCreate } from "../base/collections.ts";
import { matchesRule, type MatchRule } from "../wire/match-rule.ts";
import type { Message } from "../wire/message.ts";
import type { Leaf } from "./endpoints.ts";
import type { NameTable } from "./name-table.ts";

const ANY_INTERFACE = "";

const keyOf = (rule: MatchRule): string => rule.interface ?? ANY_INTERFACE;

/** Changes the leaves' match rules, and finds the leaves that want a signal without asking every one. */
export class Subscribers {
  readonly #byInterface = new Map<string, Set<Leaf>>();

  constructor(private readonly names: NameTable) {}

  add(leaf: Leaf, rule: MatchRule): void {
    leaf.rules.push(rule);
    getOrCreate(this.#byInterface, keyOf(rule), () => new Set()).add(leaf);
  }

  remove(leaf: Leaf, rule: MatchRule): void {
    leaf.rules.splice(leaf.rules.indexOf(rule), 1);
    if (!leaf.rules.some((other) => keyOf(other) === keyOf(rule))) this.#unlist(leaf, rule);
  }

  removeAll(leaf: Leaf): void {
    for (const rule of leaf.rules.splice(0)) this.#unlist(leaf, rule);
  }

  /** The leaves that have a rule for it. */
  of(message: Message): Leaf[] {
    const ownerOf = (name: string): string | undefined => this.names.ownerOf(name);
    const matches = (rule: MatchRule): boolean => matchesRule(rule, message, ownerOf);
    const keys = [message.interface ?? ANY_INTERFACE, ANY_INTERFACE];
    const candidates = new Set(keys.flatMap((key) => [...(this.#byInterface.get(key) ?? [])]));
    return [...candidates].filter(({ rules }) => rules.some(matches));
  }

  #unlist(leaf: Leaf, rule: MatchRule): void {
    const leaves = this.#byInterface.get(keyOf(rule));
    leaves?.delete(leaf);
    if (leaves?.size === 0) this.#byInterface.delete(keyOf(rule));
  }
}

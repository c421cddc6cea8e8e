// Decides by the <allow> and <deny> rules.
import { getOrCreate } from "../../base/collections.ts";
import type { Credentials } from "../../net/network.ts";
import type { Header } from "../../wire/message.ts";
import type { Party, Policy } from "../settings.ts";

/** A message as one of its ends sees it. */
export interface Transfer {
  readonly message: Header;
  readonly self: Party;
  readonly other: Party;
}

/** What each kind of rule is asked about. */
export interface Subjects {
  connect: Credentials;
  own: string;
  send: Transfer;
  receive: Transfer;
}
export type RuleKind = keyof Subjects;

/** Whom a <policy> is for. From the weakest to the strongest. */
export type Scope = "default" | `group ${number}` | `user ${number}` | "mandatory";

export interface Rule<Subject> {
  readonly allows: boolean;
  matches(subject: Subject): boolean;
}

export class RulePolicy implements Policy {
  readonly #rules: { [Kind in RuleKind]: Map<Scope, Rule<Subjects[Kind]>[]> } = {
    connect: new Map(),
    own: new Map(),
    send: new Map(),
    receive: new Map(),
  };
  size = 0;

  add<Kind extends RuleKind>(scope: Scope, kind: Kind, rule: Rule<Subjects[Kind]>): void {
    getOrCreate(this.#rules[kind], scope, (): Rule<Subjects[Kind]>[] => []).push(rule);
    this.size++;
  }

  mayConnect(credentials: Credentials): boolean {
    return this.#allows("connect", credentials, credentials);
  }

  mayOwn(name: string, credentials: Credentials | undefined): boolean {
    return this.#allows("own", credentials, name);
  }

  /** The sender's rules and the receiver's must both agree. The router itself has none. */
  mayPass(message: Header, from: Party, to: Party): boolean {
    const agrees = (kind: "send" | "receive", self: Party, other: Party): boolean =>
      self.kind === "router" || this.#allows(kind, self.credentials, { message, self, other });
    return agrees("send", from, to) && agrees("receive", to, from);
  }

  /** The last rule that matches, in the strongest scope that has one, decides. */
  #allows<Kind extends RuleKind>(kind: Kind, who: Credentials | undefined, subject: Subjects[Kind]): boolean {
    const personal: Scope[] = who ? [`user ${who.uid}`, `group ${who.gid}`] : [];
    for (const scope of ["mandatory", ...personal, "default"] as const) {
      const rule = this.#rules[kind].get(scope)?.findLast((each) => each.matches(subject));
      if (rule) return rule.allows;
    }
    return true;
  }
}

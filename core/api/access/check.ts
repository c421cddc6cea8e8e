import { own } from "../../base/collections.ts";
import { JoyneryError } from "../../base/errors.ts";
import { mayCarrySecrets, type Access } from "../../web/access.ts";
import { RULES, type Rule } from "./rules.ts";
import { REFUSALS, type Verdict } from "./verdict.ts";

/**
 * Throws unless this client may make the request. The server calls it to enforce the rules, and a page calls it too,
 * so that a secret is not even sent.
 */
export function checkAccess(access: Access, name: string, args: unknown): void {
  if (access.kind === "owner") return;
  const verdict = judge(name, args);
  if (verdict === "allowed" || (verdict === "secret" && mayCarrySecrets(access))) return;
  throw new JoyneryError("not-allowed", REFUSALS[verdict]);
}

/** What has no rule, or arguments that its rule does not know, is left to the owner. */
function judge(name: string, args: unknown): Verdict {
  const [subject, member] = name.split(".");
  const rules: Readonly<Record<string, Readonly<Record<string, Rule<never>>>>> = RULES;
  const rule = own(own(rules, subject), member);
  try {
    return (typeof rule === "function" ? rule(args as never) : rule) ?? "owner";
  } catch {
    return "owner";
  }
}

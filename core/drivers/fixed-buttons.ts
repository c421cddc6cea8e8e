// The buttons that profiles add. A profile may come from a stranger, so each of them asks first.
import { hasCode, JoyneryError, LOCKED, toFailure } from "../base/errors.ts";
import { pathsOf, type Announcement } from "../services/about/announcements.ts";
import { fromJson, type Json } from "../wire/json-values.ts";
import { button } from "./controls.ts";
import type { Control, DeviceDescription, Driver, DriverContext, FixedButton } from "./driver.ts";

export const fixedButtonsDriver: Driver = {
  name: "profile",
  isDerived: true,
  targets: (device) => applicable(device).map((each) => JSON.stringify(each)),
  async open(context) {
    await context.connect();
    const controls: Control[] = [];
    for (const each of applicable(context)) controls.push(await controlOf(context, each));
    return { controls: () => controls };
  },
};

/** With its prefix, a button cannot pass for one of the device's own. */
export const entityKeyOf = (buttonKey: string): string => `profile.${buttonKey}`;

function partsOf({ method }: FixedButton) {
  const dot = method.lastIndexOf(".");
  return { interface: method.slice(0, dot), name: method.slice(dot + 1) };
}

const pathsFor = (fixed: FixedButton, announcement: Announcement): string[] =>
  fixed.path ? [fixed.path] : pathsOf(announcement, partsOf(fixed).interface);

/** A profile for all of a maker's devices may have buttons for an interface that this one lacks. */
const applicable = ({ buttons = [], announcement }: DeviceDescription): FixedButton[] =>
  buttons.filter((each) => pathsFor(each, announcement).length > 0);

export function callInWords({ method, path, arguments: args = [] }: FixedButton): string {
  const call = `${method}(${args.map((arg) => JSON.stringify(arg)).join(", ")})`;
  return path ? `${call} at ${path}` : call;
}

async function controlOf({ announcement, members }: DriverContext, fixed: FixedButton): Promise<Control> {
  const { label, group, warning, arguments: args = [] } = fixed;
  const key = entityKeyOf(fixed.key);
  const question = [warning, `This calls ${callInWords(fixed)}. Go ahead?`].filter(Boolean).join(" ");
  const [path = "", ...otherPaths] = pathsFor(fixed, announcement);
  const method = { ...partsOf(fixed), path, kind: "method" } as const;
  try {
    if (otherPaths.length > 0) {
      throw new JoyneryError(
        "invalid-value",
        `Several objects have ${method.name}, so its button needs a path.`,
      );
    }
    requireArguments(method.name, (await members.describe(method)).signatures, args);
    return button(key, { label, group, question, press: () => members.call(method, args) });
  } catch (error) {
    if (!hasCode(error, "invalid-value", "unsupported", "remote-error", "malformed", ...LOCKED)) throw error;
    return button(key, { label, group, question, problem: toFailure(error) });
  }
}

export function requireArguments(name: string, signatures: readonly string[], args: readonly Json[]): void {
  if (args.length !== signatures.length) {
    const wanted = signatures.length > 0 ? `arguments of the types ${signatures.join(", ")}` : "no arguments";
    throw new JoyneryError("invalid-value", `${name} takes ${wanted}, but its button has ${args.length}.`);
  }
  for (const [index, signature] of signatures.entries()) {
    try {
      fromJson(signature, args[index] ?? null);
    } catch (error) {
      if (!hasCode(error, "invalid-value", "malformed", "too-large")) throw error;
      throw new JoyneryError(
        "invalid-value",
        `Argument ${index + 1} of ${name} (${signature}): ${error.message}.`,
      );
    }
  }
}

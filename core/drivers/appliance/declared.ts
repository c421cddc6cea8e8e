// An appliance's interfaces as it really has them, which is not always as the standard says.
import { own } from "../../base/collections.ts";
import { hasCode } from "../../base/errors.ts";
import type { Session } from "../../bus/session.ts";
import type { Interface, PropertyDeclaration } from "../../rpc/interface.ts";
import type { PartLayout } from "./parts.ts";

/** The standard gives it no signal, as it had no word for a constant at the time. */
const CONSTANT_IN_EFFECT = "MaxFanSpeedLevel";

/**
 * The types stay the standard's. Security, access and signals are the device's: above all, a handshake hangs a C++
 * device that has no security. An object that does not describe itself is taken to follow the standard.
 */
export async function declaredBy(session: Session, { path, interfaces }: PartLayout): Promise<Interface[]> {
  const described = await session.introspect(path).catch((error: unknown) => {
    if (!hasCode(error, "remote-error", "malformed", "too-large")) throw error;
  });
  return interfaces.map((standard) => {
    const found = described?.interfaces.find(({ name }) => name === standard.name) ?? standard;
    const properties = Object.entries(standard.properties ?? {}).map(
      ([name, property]) => [name, narrowed(name, property, own(found.properties, name))] as const,
    );
    return { ...standard, secure: found.secure, properties: Object.fromEntries(properties) };
  });
}

function narrowed(name: string, standard: PropertyDeclaration, found = standard): PropertyDeclaration {
  const isConstant = standard.emitsChanged === "const" || name === CONSTANT_IN_EFFECT;
  return {
    type: standard.type,
    access: found.access === "read" ? "read" : standard.access,
    emitsChanged: isConstant ? "const" : standard.emitsChanged && found.emitsChanged,
  };
}

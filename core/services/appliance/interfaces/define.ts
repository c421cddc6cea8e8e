// What the declarations of the Common Device Model have in common.
import { defineInterface, type Members } from "../../../rpc/interface.ts";
import { VERSION } from "../../common.ts";

type Namespace = "Environment" | "Operation" | "UserInterfaceSettings";

export interface StandardInterface {
  readonly name: string;
  readonly secure: true;
  readonly properties: typeof VERSION;
}

export interface StandardProperty<Type, Access, EmitsChanged> {
  readonly type: Type;
  readonly access: Access;
  readonly emitsChanged: EmitsChanged;
}

export function standard<const M extends Members>(name: `${Namespace}.${string}`, members: M) {
  const all = { ...members, secure: true, properties: { ...VERSION, ...members.properties } };
  return defineInterface(`org.alljoyn.SmartSpaces.${name}`, all) as M & StandardInterface;
}

export function reading<const T extends string>(type: T): StandardProperty<T, "read", true> {
  return { type, access: "read", emitsChanged: true };
}

export function setting<const T extends string>(type: T): StandardProperty<T, "readwrite", true> {
  return { type, access: "readwrite", emitsChanged: true };
}

export function constant<const T extends string>(type: T): StandardProperty<T, "read", "const"> {
  return { type, access: "read", emitsChanged: "const" };
}

/** It changes without a signal. */
export function silent<const T extends string>(type: T): StandardProperty<T, "read", false> {
  return { type, access: "read", emitsChanged: false };
}

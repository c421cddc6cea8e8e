// An object's members as plain data, for people to read and for forms to be made from.
import { own } from "../../base/collections.ts";
import { JoyneryError } from "../../base/errors.ts";
import type {
  ArgAnnotations,
  Args,
  Described,
  Interface,
  PropertyDeclaration,
  ValueAnnotations,
} from "../../rpc/interface.ts";
import {
  DescribedIntrospectable,
  type ObjectDescription,
  type Documentation,
} from "../../rpc/introspection.ts";
import { Introspectable, Peer, Properties } from "../../rpc/standard-interfaces.ts";
import { bestLanguage } from "../../services/about/language.ts";
import { MAX_NAME_LENGTH } from "../../wire/names.ts";
import { parseSingleType, type WireType } from "../../wire/signature.ts";
import { legendOf } from "./meanings.ts";

const MAX_NAMES_IN_ERROR = 12;
const STANDARD = [Introspectable, DescribedIntrospectable, Peer, Properties].map(({ name }) => name);

/** Its description is in the reader's language. */
export interface Argument extends ValueAnnotations {
  readonly name: string;
  readonly signature: string;
  /** Missing if the signature is not valid. */
  readonly type?: WireType;
  /** Its range, unit, names and default, in words. */
  readonly legend?: string;
}

export type Member = {
  readonly name: string;
  readonly description?: string;
  readonly deprecated?: boolean;
  /** A method's inputs, a signal's arguments, or a property's one value. */
  readonly args: readonly Argument[];
} & (
  | { readonly kind: "method"; readonly results: readonly Argument[]; readonly noReply: boolean }
  | ({ readonly kind: "property" } & Pick<PropertyDeclaration, "access" | "emitsChanged">)
  | { readonly kind: "signal"; readonly sessionless: boolean }
);

export type MemberOf<K extends Member["kind"]> = Extract<Member, { kind: K }>;

export interface InspectedInterface {
  readonly name: string;
  readonly description?: string;
  readonly secure: boolean;
  /** One of those that nearly every object has. */
  readonly isStandard: boolean;
  readonly members: readonly Member[];
}

export interface InspectedObject {
  readonly path: string;
  readonly description?: string;
  readonly interfaces: readonly InspectedInterface[];
  readonly children: readonly string[];
  /** Says that the device's XML is damaged, so that there may be more than is shown. */
  readonly damage?: string;
}

export interface MemberAddress {
  readonly path: string;
  readonly interface: string;
  readonly kind: Member["kind"];
  readonly name: string;
}

export interface Located<M extends Member = Member> {
  readonly address: MemberAddress;
  readonly member: M;
  readonly secure: boolean;
}

export const isStandard = (interfaceName: string): boolean =>
  STANDARD.includes(interfaceName) || interfaceName.startsWith("org.alljoyn.Bus.Peer.");

/** Only such a name is sent, stored or put into a command. */
export const isDottedName = (name: string): boolean =>
  name.length <= MAX_NAME_LENGTH && /^\w[\w-]*(\.[\w-]+)*$/.test(name);

/** `languages` are the reader's, best first. */
export function inspected(
  path: string,
  { interfaces, children }: ObjectDescription,
  docs?: Documentation,
  languages: readonly string[] = [],
): InspectedObject {
  const textOf = (each: Documentation | undefined): string | undefined => {
    const tags = [...(each?.texts.keys() ?? [])];
    return each?.texts.get(bestLanguage(languages, tags) ?? "");
  };
  return {
    path,
    description: textOf(docs),
    children,
    interfaces: interfaces.map((declaration) => {
      const { name, secure = false } = declaration;
      const ownDocs = docs?.parts.get(name);
      const members = membersOf(declaration, ownDocs, textOf);
      return { name, description: textOf(ownDocs), secure, isStandard: isStandard(name), members };
    }),
  };
}

function membersOf(
  { methods = {}, properties = {}, signals = {} }: Interface,
  docs: Documentation | undefined,
  textOf: (docs: Documentation | undefined) => string | undefined,
): Member[] {
  const described = <K extends Member["kind"]>(
    kind: K,
    name: string,
    { deprecated }: Described,
    args: Argument[],
  ) => {
    const ownDocs = docs?.parts.get(`${kind} ${name}`);
    return {
      kind,
      name,
      description: textOf(ownDocs),
      ...(deprecated && { deprecated }),
      args: args.map((arg, index) => ({ ...arg, description: textOf(ownDocs?.args[index]) })),
    };
  };
  return [
    ...Object.entries(properties).map(
      ([name, { type, access, emitsChanged, deprecated, ...annotations }]) => ({
        ...described(
          "property",
          name,
          { deprecated },
          argumentsOf({ [name]: type }, { [name]: annotations }),
        ),
        access,
        emitsChanged,
      }),
    ),
    ...Object.entries(methods).map(([name, method]) => {
      const inputs = argumentsOf(method.in, method.inAnnotations);
      const outputs = argumentsOf(method.out, method.outAnnotations);
      const { args, ...rest } = described("method", name, method, [...inputs, ...outputs]);
      const { noReply = false } = method;
      return { ...rest, args: args.slice(0, inputs.length), results: args.slice(inputs.length), noReply };
    }),
    ...Object.entries(signals).map(([name, signal]) => ({
      ...described("signal", name, signal, argumentsOf(signal.args, signal.argAnnotations)),
      sessionless: signal.sessionless ?? false,
    })),
  ];
}

const argumentsOf = (args: Args = {}, annotations?: ArgAnnotations): Argument[] =>
  Object.entries(args).map(([name, signature]) => ({
    name,
    signature,
    type: typeIfValid(signature),
    ...own(annotations, name),
    legend: legendOf(own(annotations, name) ?? {}),
  }));

function typeIfValid(signature: string): WireType | undefined {
  try {
    return parseSingleType(signature);
  } catch {
    return undefined;
  }
}

export function allMembers({ path, interfaces }: InspectedObject): Located[] {
  return interfaces.flatMap(({ name, secure, members }) =>
    members.map((member) => ({
      address: { path, interface: name, kind: member.kind, name: member.name },
      member,
      secure,
    })),
  );
}

export const fullName = (address: MemberAddress): string => `${address.interface}.${address.name}`;

/** The member, or an error that says what there is instead. */
export function locate<K extends Member["kind"]>(
  object: InspectedObject,
  address: MemberAddress & { kind: K },
): Located<MemberOf<K>> {
  const { path, interfaces, damage } = object;
  const owner = interfaces.find(({ name }) => name === address.interface);
  if (!owner) throw missing(`${path} has no interface ${address.interface}`, interfaces, damage);
  const ofKind = owner.members.filter((each): each is MemberOf<K> => each.kind === address.kind);
  const member = ofKind.find(({ name }) => name === address.name);
  if (!member) throw missing(`${owner.name} has no ${address.kind} ${address.name}`, ofKind, damage);
  const located = { address, member, secure: owner.secure };
  if (isUsable(located)) return located;
  throw new JoyneryError(
    "unsupported",
    `${fullName(address)} is declared with an invalid name or signature.`,
  );
}

export const isUsable = ({ address, member }: Located): boolean =>
  isDottedName(address.interface) && isDottedName(address.name) && member.args.every(({ type }) => type);

export function requireAccess(member: Member, wanted: "read" | "write"): void {
  if (member.kind !== "property" || member.access.includes(wanted)) return;
  throw new JoyneryError(
    "unsupported",
    `${member.name} can only be ${wanted === "read" ? "written" : "read"}.`,
  );
}

function missing(problem: string, present: readonly { name: string }[], damage?: string): JoyneryError {
  const names = present.slice(0, MAX_NAMES_IN_ERROR).map(({ name }) => name);
  if (present.length > names.length) names.push("more");
  const message = `${problem}. It has ${names.join(", ") || "none"}.`;
  return new JoyneryError("unsupported", damage ? `${message} ${damage}` : message);
}

export const declared = (args: readonly Argument[]): Args =>
  Object.fromEntries(args.map(({ name, signature }) => [name, signature]));

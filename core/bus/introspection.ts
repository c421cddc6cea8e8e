import { XMLBuilder, XMLParser } from "fast-xml-parser";
import { JoyneryError, messageOf } from "../base/errors.ts";
import type { Args, Interface, PropertyDeclaration } from "../rpc/interface.ts";

const SECURE = "org.alljoyn.Bus.Secure";
const NO_REPLY = "org.freedesktop.DBus.Method.NoReply";
const EMITS_CHANGED = "org.freedesktop.DBus.Property.EmitsChangedSignal";
const SESSIONLESS = "org.alljoyn.Bus.Signal.Sessionless";

/** What `Introspect` says about one object. */
export interface ObjectDescription {
  readonly interfaces: readonly Interface[];
  /** The last path segment of each direct child. */
  readonly children: readonly string[];
}

/** An XML element: attributes are strings under `@name`, and children are lists under their tag. */
type Element = { [key: string]: string | Element[] | undefined };

const XML = { ignoreAttributes: false, attributeNamePrefix: "@" };
const builder = new XMLBuilder({
  ...XML,
  format: true,
  suppressEmptyNode: true,
  suppressBooleanAttributes: false,
});
const parser = new XMLParser({
  ...XML,
  processEntities: false,
  isArray: (_name, _path, _leaf, isAttribute) => !isAttribute,
});

export function toIntrospectionXml({ interfaces, children }: ObjectDescription): string {
  const node = {
    interface: interfaces.map(interfaceElement),
    node: children.map((name) => ({ "@name": name })),
  };
  return builder.build({ node });
}

/** C++ peers compare this with their own declaration and refuse any difference, so it adds nothing. */
function interfaceElement({ name, secure, methods = {}, signals = {}, properties = {} }: Interface): Element {
  return {
    "@name": name,
    method: Object.entries(methods).map(([member, method]) => ({
      "@name": member,
      arg: [...argElements(method.in, "in"), ...argElements(method.out, "out")],
      annotation: annotationIf(method.noReply, NO_REPLY),
    })),
    signal: Object.entries(signals).map(([member, signal]) => ({
      "@name": member,
      arg: argElements(signal.args, "out"),
      annotation: annotationIf(signal.sessionless, SESSIONLESS),
    })),
    property: Object.entries(properties).map(([member, property]) => ({
      "@name": member,
      "@type": property.type,
      "@access": property.access,
      annotation: annotationIf(property.emitsChanged, EMITS_CHANGED),
    })),
    annotation: annotationIf(secure, SECURE),
  };
}

const argElements = (args: Args = {}, direction: string): Element[] =>
  Object.entries(args).map(([name, type]) => ({ "@name": name, "@type": type, "@direction": direction }));

const annotationIf = (condition: boolean | undefined, name: string): Element[] =>
  condition ? [{ "@name": name, "@value": "true" }] : [];

export function parseIntrospectionXml(xml: string): ObjectDescription {
  let root: Element | undefined;
  try {
    [root] = childrenOf(parser.parse(xml) as Element, "node");
  } catch (error) {
    throw new JoyneryError("malformed", `Malformed introspection data: ${messageOf(error)}`);
  }
  if (root === undefined) {
    throw new JoyneryError("malformed", "Malformed introspection data: it has no <node>");
  }
  return {
    interfaces: childrenOf(root, "interface").map((element) =>
      parseInterface(element, isAnnotated(root, SECURE)),
    ),
    children: childrenOf(root, "node")
      .map((child) => attribute(child, "name"))
      .filter(Boolean),
  };
}

function parseInterface(element: Element, objectIsSecure: boolean): Interface {
  const members = <T>(tag: string, parse: (member: Element) => T): Record<string, T> =>
    Object.fromEntries(childrenOf(element, tag).map((member) => [attribute(member, "name"), parse(member)]));
  return {
    name: attribute(element, "name"),
    secure: isAnnotated(element, SECURE) || (objectIsSecure && annotationOf(element, SECURE) !== "off"),
    methods: members("method", (method) => ({
      in: parseArgs(method, (direction) => direction !== "out"),
      out: parseArgs(method, (direction) => direction === "out"),
      noReply: isAnnotated(method, NO_REPLY),
    })),
    signals: members("signal", (signal) => ({
      args: parseArgs(signal, () => true),
      sessionless: attribute(signal, "sessionless") === "true" || isAnnotated(signal, SESSIONLESS),
    })),
    properties: members("property", (property) => ({
      type: attribute(property, "type"),
      access: parseAccess(attribute(property, "access")),
      emitsChanged: ["true", "invalidates"].includes(annotationOf(property, EMITS_CHANGED)),
    })),
  };
}

const parseAccess = (text: string): PropertyDeclaration["access"] =>
  text === "write" || text === "readwrite" ? text : "read";

/** Names are optional in the XML and may repeat, but here they are keys, whose order must hold. */
function parseArgs(member: Element, isWanted: (direction: string) => boolean): Args {
  const args = new Map<string, string>();
  for (const arg of childrenOf(member, "arg").filter((each) => isWanted(attribute(each, "direction")))) {
    let name = /^[A-Za-z]/.test(attribute(arg, "name")) ? attribute(arg, "name") : `arg${args.size}`;
    while (args.has(name)) name += "_";
    args.set(name, attribute(arg, "type"));
  }
  return Object.fromEntries(args);
}

function childrenOf(element: Element, tag: string): Element[] {
  const children = element[tag];
  return Array.isArray(children) ? children : [];
}

function attribute(element: Element | undefined, name: string): string {
  const value = element?.[`@${name}`];
  return typeof value === "string" ? value : "";
}

function annotationOf(element: Element, name: string): string {
  return attribute(
    childrenOf(element, "annotation").find((each) => attribute(each, "name") === name),
    "value",
  );
}

const isAnnotated = (element: Element, name: string): boolean => annotationOf(element, name) === "true";

import { JoyneryError } from "../base/errors.ts";
import { defineInterface, type Args, type Interface, type PropertyDeclaration } from "./interface.ts";
import { element, readXml, writeXml, type Element } from "./xml.ts";

const SECURE = "org.alljoyn.Bus.Secure";
const NO_REPLY = "org.freedesktop.DBus.Method.NoReply";
const EMITS_CHANGED = "org.freedesktop.DBus.Property.EmitsChangedSignal";
const DOC_STRING = "org.alljoyn.Bus.DocString";
const DESCRIPTION = `${DOC_STRING}.En`;
const SESSIONLESS = "org.alljoyn.Bus.Signal.Sessionless";
/** A signature has no room for more. */
const MAX_ARGS = 255;

/** How releases before 16.04 give descriptions. Later ones also put them in the plain XML, as annotations. */
export const DescribedIntrospectable = defineInterface("org.allseen.Introspectable", {
  methods: {
    GetDescriptionLanguages: { out: { languageTags: "as" } },
    IntrospectWithDescription: { in: { languageTag: "s" }, out: { data: "s" } },
  },
});

/** What `Introspect` says about one object. */
export interface ObjectDescription {
  readonly interfaces: readonly Interface[];
  /** Whether the object's interfaces are secure, unless they say otherwise. */
  readonly secure?: boolean;
  /** The last path segment of each direct child. */
  readonly children: readonly string[];
}

/** The names in an object's description. */
export interface ObjectOutline {
  readonly interfaces: readonly string[];
  readonly children: readonly string[];
}

/** The next segment of each of these paths that lies below the parent. */
export function childNames(parent: string, paths: Iterable<string>): string[] {
  const prefix = parent === "/" ? "/" : `${parent}/`;
  const below = [...paths].filter((path) => path !== parent && path.startsWith(prefix));
  return [...new Set(below.map((path) => path.slice(prefix.length).replace(/\/.*/, "")))];
}

export function toIntrospectionXml({ interfaces, secure, children }: ObjectDescription): string {
  const nodes = children.map((name) => element("node", { name }));
  return writeXml(
    element("node", {}, [...annotationIf(secure, SECURE), ...interfaces.map(interfaceElement), ...nodes]),
  );
}

/** C++ peers compare this with their own declaration and refuse any difference, so it adds nothing. */
function interfaceElement({ name, secure, methods = {}, signals = {}, properties = {} }: Interface): Element {
  return element("interface", { name }, [
    ...Object.entries(methods).map(([name, method]) =>
      element("method", { name }, [
        ...argElements(method.in, "in"),
        ...argElements(method.out, "out"),
        ...annotationIf(method.noReply, NO_REPLY),
      ]),
    ),
    ...Object.entries(signals).map(([name, signal]) =>
      element("signal", { name }, [
        ...argElements(signal.args, "out"),
        ...annotationIf(signal.sessionless, SESSIONLESS),
        ...annotationIf(signal.description, DESCRIPTION),
      ]),
    ),
    ...Object.entries(properties).map(([name, { type, access, emitsChanged }]) =>
      element("property", { name, type, access }, annotationIf(emitsChanged, EMITS_CHANGED)),
    ),
    ...annotationIf(secure === false ? "off" : secure, SECURE),
  ]);
}

const argElements = (args: Args = {}, direction: string): Element[] =>
  Object.entries(args).map(([name, type]) => element("arg", { name, type, direction }));

const annotationIf = (value: boolean | string | undefined, name: string): Element[] =>
  value ? [element("annotation", { name, value: String(value) })] : [];

function rootOf(xml: string): Element {
  const root = readXml(xml).find(({ tag }) => tag === "node");
  if (root === undefined) {
    throw new JoyneryError("malformed", "Malformed introspection data: it has no <node>");
  }
  return root;
}

export function parseIntrospectionXml(xml: string): ObjectDescription {
  const root = rootOf(xml);
  const secure = isAnnotated(root, SECURE);
  return {
    interfaces: childrenOf(root, "interface").map((owner) => parseInterface(owner, secure)),
    secure,
    children: namesOf(root, "node"),
  };
}

const MEMBERS = />\s*<(?:method|signal|property)\s.*?(?=<\/?(?:interface|node)\b|$)/gs;
const COMMENT_OR_CDATA = /<!(?:--|\[)/;

/** Members are most of the text, and are cut out far faster than they are parsed. */
export function parseOutline(xml: string): ObjectOutline {
  const root = rootOf(COMMENT_OR_CDATA.test(xml) ? xml : xml.replace(MEMBERS, ">"));
  return { interfaces: namesOf(root, "interface"), children: namesOf(root, "node") };
}

function parseInterface(owner: Element, objectIsSecure: boolean): Interface {
  const members = <T>(tag: string, parse: (member: Element) => T): Record<string, T> =>
    Object.fromEntries(childrenOf(owner, tag).map((member) => [attribute(member, "name"), parse(member)]));
  return {
    name: attribute(owner, "name"),
    secure: isAnnotated(owner, SECURE) || (objectIsSecure && annotationOf(owner, SECURE) !== "off"),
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
      emitsChanged: parseEmitsChanged(annotationOf(property, EMITS_CHANGED)),
    })),
  };
}

/** What a device says of an object, an interface, a member or an argument. */
export interface Documentation {
  /** By language tag. That of a `<description>` has no tag. */
  readonly texts: ReadonlyMap<string, string>;
  /** An object's interfaces by name, and an interface's members by kind and name, as in `method Fade`. */
  readonly parts: ReadonlyMap<string, Documentation>;
  /** The arguments in their order on the wire, inputs first. */
  readonly args: readonly Documentation[];
}

export function parseDocumentation(xml: string): Documentation {
  const docs = (
    owner: Element,
    parts: [string, Documentation][] = [],
    args: Element[] = [],
  ): Documentation => ({
    texts: textsOf(owner),
    parts: new Map(parts),
    args: args.map((arg) => docs(arg)),
  });
  const isOut = (arg: Element): number => Number(attribute(arg, "direction") === "out");
  const ofMember = (member: Element): [string, Documentation] => {
    const args = childrenOf(member, "arg");
    if (member.tag === "method") args.sort((a, b) => isOut(a) - isOut(b));
    return [`${member.tag} ${attribute(member, "name")}`, docs(member, [], args)];
  };
  const root = rootOf(xml);
  return docs(
    root,
    childrenOf(root, "interface").map((each) => [
      attribute(each, "name"),
      docs(each, each.children.map(ofMember)),
    ]),
  );
}

function textsOf(owner: Element): Map<string, string> {
  const texts = new Map<string, string>();
  const add = (tag: string, text = ""): void => {
    if (text.trim()) texts.set(tag.replaceAll("_", "-"), text.trim().replace(/\s+/g, " "));
  };
  for (const each of childrenOf(owner, "description")) add(attribute(each, "language"), each.text);
  for (const each of childrenOf(owner, "annotation")) {
    const name = attribute(each, "name");
    if (`${name}.`.startsWith(`${DOC_STRING}.`)) {
      add(name.slice(DOC_STRING.length + 1), attribute(each, "value"));
    }
  }
  return texts;
}

const parseEmitsChanged = (text: string): PropertyDeclaration["emitsChanged"] =>
  text === "invalidates" || text === "const" ? text : text === "true";

const parseAccess = (text: string): PropertyDeclaration["access"] =>
  text === "write" || text === "readwrite" ? text : "read";

/** Names are optional in the XML and may repeat, but here they are keys, whose order must hold. */
function parseArgs(member: Element, isWanted: (direction: string) => boolean): Args {
  const args = new Map<string, string>();
  const wanted = childrenOf(member, "arg").filter((each) => isWanted(attribute(each, "direction")));
  if (wanted.length > MAX_ARGS) {
    throw new JoyneryError(
      "malformed",
      `Malformed introspection data: a member has over ${MAX_ARGS} arguments`,
    );
  }
  for (const arg of wanted) {
    let name = /^[A-Za-z]/.test(attribute(arg, "name")) ? attribute(arg, "name") : `arg${args.size}`;
    if (args.has(name)) name += "_";
    // A number is added, because underscores alone would take ever longer to reach a free name.
    while (args.has(name)) name += args.size;
    args.set(name, attribute(arg, "type"));
  }
  return Object.fromEntries(args);
}

const childrenOf = ({ children }: Element, tag: string): Element[] =>
  children.filter((child) => child.tag === tag);

const attribute = (owner: Element | undefined, name: string): string => owner?.attributes[name] ?? "";

const namesOf = (owner: Element, tag: string): string[] =>
  childrenOf(owner, tag)
    .map((child) => attribute(child, "name"))
    .filter(Boolean);

function annotationOf(owner: Element, name: string): string {
  return attribute(
    childrenOf(owner, "annotation").find((each) => attribute(each, "name") === name),
    "value",
  );
}

const isAnnotated = (owner: Element, name: string): boolean => annotationOf(owner, name) === "true";

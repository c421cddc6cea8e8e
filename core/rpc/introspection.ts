import { own } from "../base/collections.ts";
import { JoyneryError } from "../base/errors.ts";
import {
  annotationIf,
  annotationOf,
  describedElements,
  EnumWriter,
  isAnnotated,
  parseDescribed,
  parseEnums,
  parseValueAnnotations,
  textsOf,
  valueElements,
  type Enums,
} from "./annotations.ts";
import {
  defineInterface,
  type ArgAnnotations,
  type Args,
  type Interface,
  type MethodDeclaration,
  type PropertyDeclaration,
  type SignalDeclaration,
} from "./interface.ts";
import { attribute, childrenOf, element, readXml, writeXml, type Element } from "./xml.ts";

const SECURE = "org.alljoyn.Bus.Secure";
const NO_REPLY = "org.freedesktop.DBus.Method.NoReply";
const EMITS_CHANGED = "org.freedesktop.DBus.Property.EmitsChangedSignal";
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
function interfaceElement(declaration: Interface): Element {
  const { name, secure, methods = {}, signals = {}, properties = {} } = declaration;
  const enums = new EnumWriter();
  const argElements = (direction: string, args: Args = {}, annotations?: ArgAnnotations): Element[] =>
    Object.entries(args).map(([name, type]) =>
      element("arg", { name, type, direction }, valueElements(name, type, own(annotations, name), enums)),
    );
  const members = [
    ...Object.entries(methods).map(([name, method]) =>
      element("method", { name }, [
        ...argElements("in", method.in, method.inAnnotations),
        ...argElements("out", method.out, method.outAnnotations),
        ...annotationIf(method.noReply, NO_REPLY),
        ...describedElements(method),
      ]),
    ),
    ...Object.entries(signals).map(([name, signal]) =>
      element("signal", { name }, [
        ...argElements("out", signal.args, signal.argAnnotations),
        ...annotationIf(signal.sessionless, SESSIONLESS),
        ...describedElements(signal),
      ]),
    ),
    ...Object.entries(properties).map(([name, property]) =>
      element("property", { name, type: property.type, access: property.access }, [
        ...annotationIf(property.emitsChanged, EMITS_CHANGED),
        ...valueElements(name, property.type, property, enums),
      ]),
    ),
  ];
  return element("interface", { name }, [
    ...members,
    ...annotationIf(secure === false ? "off" : secure, SECURE),
    ...describedElements(declaration),
    ...enums.elements(),
  ]);
}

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
  const enums = parseEnums(owner);
  const members = <T>(tag: string, parse: (member: Element, enums: Enums) => T): Record<string, T> =>
    Object.fromEntries(childrenOf(owner, tag).map((each) => [attribute(each, "name"), parse(each, enums)]));
  return {
    name: attribute(owner, "name"),
    secure: isAnnotated(owner, SECURE) || (objectIsSecure && annotationOf(owner, SECURE) !== "off"),
    ...parseDescribed(owner),
    methods: members("method", parseMethod),
    signals: members("signal", parseSignal),
    properties: members("property", parseProperty),
  };
}

function parseMethod(method: Element, enums: Enums): MethodDeclaration {
  const inputs = parseArgs(method, enums, (direction) => direction !== "out");
  const outputs = parseArgs(method, enums, (direction) => direction === "out");
  return {
    in: inputs.args,
    out: outputs.args,
    ...(inputs.annotations && { inAnnotations: inputs.annotations }),
    ...(outputs.annotations && { outAnnotations: outputs.annotations }),
    noReply: isAnnotated(method, NO_REPLY),
    ...parseDescribed(method),
  };
}

function parseSignal(signal: Element, enums: Enums): SignalDeclaration {
  const { args, annotations } = parseArgs(signal, enums, () => true);
  return {
    args,
    ...(annotations && { argAnnotations: annotations }),
    sessionless: attribute(signal, "sessionless") === "true" || isAnnotated(signal, SESSIONLESS),
    ...parseDescribed(signal),
  };
}

function parseProperty(property: Element, enums: Enums): PropertyDeclaration {
  return {
    type: attribute(property, "type"),
    access: parseAccess(attribute(property, "access")),
    emitsChanged: parseEmitsChanged(annotationOf(property, EMITS_CHANGED)),
    ...parseValueAnnotations(property, enums),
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

const parseEmitsChanged = (text: string): PropertyDeclaration["emitsChanged"] =>
  text === "invalidates" || text === "const" ? text : text === "true";

const parseAccess = (text: string): PropertyDeclaration["access"] =>
  text === "write" || text === "readwrite" ? text : "read";

/** Names are optional in the XML and may repeat, but here they are keys, whose order must hold. */
function parseArgs(
  member: Element,
  enums: Enums,
  isWanted: (direction: string) => boolean,
): { args: Args; annotations?: ArgAnnotations } {
  const args = new Map<string, Element>();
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
    args.set(name, arg);
  }
  const annotated = [...args]
    .map(([name, arg]) => [name, parseValueAnnotations(arg, enums)] as const)
    .filter(([, annotations]) => Object.keys(annotations).length > 0);
  return {
    args: Object.fromEntries([...args].map(([name, arg]) => [name, attribute(arg, "type")])),
    annotations: annotated.length > 0 ? Object.fromEntries(annotated) : undefined,
  };
}

const namesOf = (owner: Element, tag: string): string[] =>
  childrenOf(owner, tag)
    .map((child) => attribute(child, "name"))
    .filter(Boolean);

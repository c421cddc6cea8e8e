// The messages of control: UPnP Device Architecture 1.1, section 3.
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { own } from "../../../base/collections.ts";
import { shorten } from "../../../base/shorten.ts";
import { decodeText } from "../../../base/text.ts";
import { isCoveredBy, serviceType } from "./descriptions.ts";
import { UpnpError, type Action, type UpnpService, type UpnpValue } from "./device.ts";
import { formatValue, parseValue } from "./values.ts";
import { dropForbidden, element, textElements, xmlDocument } from "./xml.ts";

/** The standard recommends fewer than 256 characters. */
const MAX_FAULT_LENGTH = 255;
/** A CDATA section, which stays as it is, or an ampersand that begins no reference. */
const BARE_AMPERSAND = /<!\[CDATA\[.*?(?:\]\]>|$)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/gs;

export interface Call {
  readonly name: string;
  /** The service's type, in the version that the caller used. */
  readonly type: string;
  readonly action: Action;
  readonly args: Readonly<Record<string, UpnpValue>>;
}

/** Controllers write these by hand, so namespaces, the order of arguments and unknown ones do not count. */
export function readCall(service: UpnpService, soapAction: string, body: Buffer): Call {
  const [wantedType = "", name = ""] = soapAction.replace(/["'\s]/g, "").split("#");
  const action = own(service.actions, name);
  if (!action) throw new UpnpError(401, `${service.name} has no such action.`);
  const texts = readArguments(name, body);
  const args = Object.entries(action.in).map(([argument, variableName]): [string, UpnpValue] => {
    const variable = service.variables[variableName];
    if (!variable) throw new Error(`${service.name} has no variable ${variableName}.`);
    const text = texts.get(argument.toLowerCase());
    if (text !== undefined) return [argument, parseValue(argument, text, variable)];
    if (variable.whenMissing !== undefined) return [argument, variable.whenMissing];
    throw new UpnpError(402, `${argument} is missing.`);
  });
  const type = isCoveredBy(wantedType, serviceType(service)) ? wantedType : serviceType(service);
  return { name, type, action, args: Object.fromEntries(args) };
}

/** Each argument's text, by its name in lower case. */
function readArguments(actionName: string, body: Buffer): Map<string, string> {
  const xml = dropForbidden(decodeText(body))
    .trim()
    .replace(BARE_AMPERSAND, (found) => (found === "&" ? "&amp;" : found));
  const soapBody = childrenOf(parseRoot(xml)).find((child) => nameOf(child) === "body");
  const [call] = childrenOf(soapBody);
  if (!call || nameOf(call) !== actionName.toLowerCase()) {
    throw new UpnpError(401, "The body does not hold the action that SOAPACTION names.");
  }
  const textOf = (argument: XmlElement): string => {
    // Some forget to escape a track's metadata, which is XML itself.
    const [inner] = childrenOf(argument);
    return inner ? xml.slice(inner.start, inner.end) : argument.text;
  };
  return new Map(childrenOf(call).map((argument) => [nameOf(argument), textOf(argument)]));
}

function parseRoot(xml: string): XmlElement | undefined {
  try {
    return parseXml(xml, { includeOffsets: true }).root ?? undefined;
  } catch (error) {
    // The stack overflows on tags that nest thousands deep.
    if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
    throw new UpnpError(402, "The body is not well-formed XML.");
  }
}

const childrenOf = (parent: XmlElement | undefined): XmlElement[] =>
  parent?.children.filter((child) => child instanceof XmlElement) ?? [];

const nameOf = ({ name }: XmlElement): string => name.slice(name.indexOf(":") + 1).toLowerCase();

export function writeResult(
  { name, type, action }: Call,
  result: Readonly<Record<string, UpnpValue>>,
): string {
  const args = Object.keys(action.out).flatMap((argument) => {
    const value = result[argument];
    if (value === undefined) throw new Error(`${name} gave no ${argument}.`);
    return textElements({ [argument]: formatValue(value) });
  });
  return envelope(element(`u:${name}Response`, args, { "xmlns:u": type }));
}

export function writeFault({ code, message }: UpnpError): string {
  const error = textElements({ errorCode: code, errorDescription: shorten(message, MAX_FAULT_LENGTH) });
  return envelope(
    element("s:Fault", [
      ...textElements({ faultcode: "s:Client", faultstring: "UPnPError" }),
      element("detail", [element("UPnPError", error, { xmlns: "urn:schemas-upnp-org:control-1-0" })]),
    ]),
  );
}

const envelope = (content: string): string =>
  xmlDocument(
    element("s:Envelope", [element("s:Body", [content])], {
      "xmlns:s": "http://schemas.xmlsoap.org/soap/envelope/",
      "s:encodingStyle": "http://schemas.xmlsoap.org/soap/encoding/",
    }),
  );

// What counts as a secret in traffic. Whatever hides one keeps its length, so that dissectors still work.
import { kindOf } from "../controller/settings/field-kinds.ts";
import { Properties } from "../rpc/standard-interfaces.ts";
import { Authentication } from "../security/mechanisms.ts";
import { readBody, type Message } from "../wire/message.ts";

export const MASK = "*";

/** Which arguments are secret, by their place. */
export type Places = (index: number) => boolean;

export interface Secrets {
  readonly own: Places;
  /** For a call, the secret places in its reply. */
  readonly reply: Places;
}

export const NONE: Places = () => false;
const ALL: Places = () => true;
const only =
  (place: number): Places =>
  (index) =>
    index === place;

const OPEN: Secrets = { own: NONE, reply: NONE };
const CLOSED: Secrets = { own: ALL, reply: ALL };

/** These come before any key, and say why two peers cannot agree on one. */
const NEGOTIATION = ["ExchangeGuids", "ExchangeSuites"];
const KEY_EXCHANGE = new Set(Object.keys(Authentication.methods));

export const isSecretName = (name: unknown): boolean =>
  typeof name === "string" && kindOf(name, "") === "secret";

/** It goes by the member where it can, as a call need not name its interface. */
export function secretsOf(message: Message): Secrets {
  const { member = "", interface: name = Properties.name, path = "" } = message;
  if (message.token !== undefined) return CLOSED;
  if (NEGOTIATION.includes(member)) return OPEN;
  if (name === Authentication.name || KEY_EXCHANGE.has(member) || isSecretName(member)) return CLOSED;
  // Devices spell it both ways.
  if (member.toLowerCase() === "configurewifi") return { own: only(1), reply: NONE };

  // A control panel's widget is named by its path, and its property is always Value.
  const isSecretObject = (): boolean => isSecretName(path.slice(path.lastIndexOf("/") + 1));
  if (member === "ValueChanged") return isSecretObject() ? CLOSED : OPEN;
  if (name !== Properties.name) return OPEN;
  const isAboutOne = member === "Get" || member === "Set";
  if (!isSecretObject() && !(isAboutOne && namesSecretProperty(message))) return OPEN;
  return { own: member === "PropertiesChanged" ? only(1) : only(2), reply: ALL };
}

/** Without its call, nothing says what a reply holds. An error's text may quote the secret that it refuses. */
export function secretsOfReply({ type }: Message, call: Secrets = CLOSED): Places {
  if (type === "return") return call.reply;
  return call === OPEN ? NONE : only(0);
}

function namesSecretProperty(message: Message): boolean {
  try {
    return isSecretName(readBody(message)[1]);
  } catch {
    return true;
  }
}

const masked = (text: string): string => MASK.repeat(text.length);

/** Printable ASCII, less what ends a URL in XML and in JSON. */
const URL_IN_TEXT = /(https?:\/\/)([!#-;=?-[\]-~]+)/gi;
const URL_PARTS = /^(?:([^/?#]*)@)?([^/?#]*)([^?#]*)(.*)$/;
const BARE_ADDRESS = /^(localhost|[\d.]+|\[.*\])(:\d*)?$/i;

/**
 * Hides the login and the query of every URL, and the path too where the host is a bare address. Joynery serves
 * files at such URLs, and a speaker goes on quoting them after this computer has got another address.
 */
export function hideInUrls(text: string): string {
  const after = (part: string): string => part.slice(0, 1) + masked(part.slice(1));
  return text.replace(URL_IN_TEXT, (_, scheme: string, rest: string) => {
    const [, login, host = "", path = "", query = ""] = URL_PARTS.exec(rest) ?? [];
    const user = login === undefined ? "" : `${masked(login)}@`;
    return scheme + user + host + (BARE_ADDRESS.test(host) ? after(path) : path) + after(query);
  });
}

const HARMLESS_START =
  /^\0?(AUTH( [A-Z_\d]+(?= |$) ?)?|DATA ?|(OK|REJECTED|ERROR|BEGIN|CANCEL|INFORM_PROTO_VERSION|\w+_UNIX_FD|EXTENSION_\w+)\b.*)?/;

/** Keeps a greeting's commands and mechanisms. Their data goes, as does a line that is not known. */
export function hideInSaslLines(text: string): string {
  return text.replace(/[^\r\n]+/g, (line) => {
    const start = HARMLESS_START.exec(line)?.[0] ?? "";
    return start + masked(line.slice(start.length));
  });
}

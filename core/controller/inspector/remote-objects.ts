import { setBounded } from "../../base/collections.ts";
import { BusError, hasCode, JoyneryError } from "../../base/errors.ts";
import type { Interface } from "../../rpc/interface.ts";
import {
  DescribedIntrospectable,
  parseIntrospectionXml,
  parseDocumentation,
  type Documentation,
} from "../../rpc/introspection.ts";
import type { CallOptions } from "../../rpc/outbox.ts";
import { Introspectable, Properties } from "../../rpc/standard-interfaces.ts";
import { firstMistake, hasLostLetters } from "../../rpc/xml.ts";
import { SECURITY_VIOLATION } from "../../security/peer-security.ts";
import { isObjectPath } from "../../wire/names.ts";
import type { Value, Variant } from "../../wire/values.ts";
import type { DeviceConnection } from "../connections.ts";
import {
  declared,
  inspected,
  locate,
  type InspectedObject,
  type Located,
  type Member,
  type MemberAddress,
  type MemberOf,
} from "./members.ts";

/** The C++ library serves this secure object in every application, also in one that never switched security on. */
export const LIBRARY_SECURITY_PATH = "/org/alljoyn/Bus/Security";
const MAX_REMEMBERED_OBJECTS = 64;
/** Descriptions are not worth a long wait, and some devices never answer a call that they do not know. */
const DESCRIPTION_TIMEOUT_MS = 2_000;

export interface Introspected {
  readonly object: InspectedObject;
  /** As the device sent it. */
  readonly xml: string;
}

/** A device's objects, as one connection reaches them. */
export class RemoteObjects {
  readonly #known = new Map<string, InspectedObject>();
  #ignoresDescriptionCalls = false;
  #hasOwnSecureInterface = false;

  constructor(
    readonly connection: DeviceConnection,
    /** Authenticates for the sake of something secure on the object at this path. */
    readonly authenticate: (path: string) => Promise<unknown>,
  ) {}

  /** Among the objects that were inspected so far. */
  get hasOwnSecureInterface(): boolean {
    return this.#hasOwnSecureInterface;
  }

  /** With descriptions only if the reader's languages are given, as they can cost two more calls. */
  async inspect(path: string, languages?: readonly string[]): Promise<InspectedObject> {
    return (await this.introspect(path, languages)).object;
  }

  async introspect(path: string, languages?: readonly string[]): Promise<Introspected> {
    if (!isObjectPath(path)) {
      throw new JoyneryError("invalid-value", `"${path}" is not an object path, such as /a/b.`);
    }
    const { data } = await this.#reach(path, false, (secure) =>
      this.connection.session.proxy(path, Introspectable, { secure }).methods.Introspect(),
    );
    const description = parseIntrospectionXml(data);
    const described = languages && (await this.#described(path, languages));
    const docs = languages && (described?.docs ?? parseDocumentation(data));
    const damage = damageOf(data, languages && (described?.xml ?? data));
    const object = { ...inspected(path, description, docs, languages), ...(damage && { damage }) };
    const isSecure = object.interfaces.some(({ secure, isStandard }) => secure && !isStandard);
    if (isSecure && path !== LIBRARY_SECURITY_PATH) this.#hasOwnSecureInterface = true;
    setBounded(this.#known, path, object, MAX_REMEMBERED_OBJECTS);
    return { object, xml: data };
  }

  async locate<K extends Member["kind"]>(
    address: MemberAddress & { kind: K },
  ): Promise<Located<MemberOf<K>>> {
    return locate(this.#known.get(address.path) ?? (await this.inspect(address.path)), address);
  }

  async call(
    { address, member, secure }: Located<MemberOf<"method">>,
    args: Record<string, Value>,
  ): Promise<Record<string, Value>> {
    const method = { in: declared(member.args), out: declared(member.results), noReply: member.noReply };
    const declaration = { name: address.interface, methods: { [member.name]: method } } satisfies Interface;
    const results = await this.#reach(address.path, secure, async (secure) =>
      this.connection.session.proxy(address.path, declaration, { secure }).methods[member.name]?.(args),
    );
    return results ?? {};
  }

  /** The value as it comes, even if that is not the declared type. */
  async get(
    { address: { path, interface: interfaceName, name }, secure }: Located,
    options?: CallOptions,
  ): Promise<Variant> {
    const reading = this.#reach(path, secure, (secure) =>
      this.#properties(path, secure).Get({ interfaceName, name }, options),
    );
    return (await reading).value;
  }

  async set({ address, secure }: Located, value: Variant): Promise<void> {
    const { path, interface: interfaceName, name } = address;
    await this.#reach(path, secure, (secure) =>
      this.#properties(path, secure).Set({ interfaceName, name, value }),
    );
  }

  #properties(path: string, secure: boolean) {
    return this.connection.session.proxy(path, Properties, { secure }).methods;
  }

  /** A device may insist on encryption where its XML does not say so. It has then not run the call. */
  async #reach<T>(path: string, secure: boolean, work: (secure: boolean) => Promise<T>): Promise<T> {
    if (secure) await this.authenticate(path);
    try {
      return await work(secure);
    } catch (error) {
      if (secure || !(error instanceof BusError && error.errorName === SECURITY_VIOLATION)) throw error;
      return this.#reach(path, true, work);
    }
  }

  /** Only the words come from the descriptive call, so a fault in it cannot hide a member. */
  async #described(
    path: string,
    languages: readonly string[],
  ): Promise<{ xml: string; docs: Documentation } | undefined> {
    if (this.#ignoresDescriptionCalls) return undefined;
    const { methods } = this.connection.session.proxy(path, DescribedIntrospectable);
    const options = { timeoutMs: DESCRIPTION_TIMEOUT_MS };
    try {
      // Never ask `GetDescriptionLanguages`: it crashes a thin device that has no descriptions.
      for (const languageTag of new Set([languages[0] ?? "en", "en"])) {
        const { data: xml } = await methods.IntrospectWithDescription({ languageTag }, options);
        const docs = parseDocumentation(xml);
        if (hasText(docs)) return { xml, docs };
      }
    } catch (error) {
      if (!(error instanceof JoyneryError)) throw error;
      this.#ignoresDescriptionCalls = hasCode(error, "timeout");
    }
    return undefined;
  }
}

/** `wordsXml` is where the words came from, if any were asked for. */
function damageOf(plainXml: string, wordsXml: string | undefined): string | undefined {
  const saying = (what: string) => `The device sent a damaged description: ${what}`;
  const mistake = firstMistake(plainXml);
  if (mistake) return saying(`${mistake}. Members or words may be missing.`);
  if (wordsXml === undefined) return undefined;
  const mistakeInWords = wordsXml !== plainXml && firstMistake(wordsXml);
  if (mistakeInWords) return saying(`${mistakeInWords}. Words may be missing.`);
  return hasLostLetters(wordsXml) ? saying("each \ufffd stands for a character that it lost.") : undefined;
}

const hasText = ({ texts, parts, args }: Documentation): boolean =>
  texts.size > 0 || [...parts.values(), ...args].some(hasText);

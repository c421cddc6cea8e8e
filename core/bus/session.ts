import { Emitter } from "../base/emitter.ts";
import { ignoreFailure } from "../base/log.ts";
import type { Interface } from "../rpc/interface.ts";
import type { CallOptions } from "../rpc/outbox.ts";
import {
  AllJoynBus,
  BUS_OBJECT,
  Introspectable,
  SUCCESS,
  type SessionLostReason,
} from "../rpc/standard-interfaces.ts";
import { parseIntrospectionXml, type ObjectDescription } from "../rpc/introspection.ts";
import type { Messenger } from "./messenger.ts";
import { Proxy, type ProxyOptions } from "./proxy.ts";

/** `left` is this side's own doing. */
export type EndReason = keyof typeof SessionLostReason | "left";

export interface SessionProxyOptions extends ProxyOptions {
  /** Another member of a multipoint session, in place of the host. */
  destination?: string;
  /** Keeps the properties that have `emitsChanged`, so that reading them again costs no call. */
  cache?: boolean;
}

/** One application's part in a session. */
export class Session {
  readonly ended = new Emitter<EndReason>();
  /** Multipoint sessions only. */
  readonly membersChanged = new Emitter<{ name: string; added: boolean }>();
  readonly #members = new Set<string>();
  readonly #router: Proxy<typeof AllJoynBus>;
  #isOpen = true;

  /** @internal */
  constructor(
    private readonly messenger: Messenger,
    readonly id: number,
    readonly role: "host" | "member",
    /** The host that was joined, or for a host its first joiner. */
    readonly peer: string,
  ) {
    this.#router = new Proxy(messenger, BUS_OBJECT, AllJoynBus);
    this.ended.on(() => {
      this.#isOpen = false;
    });
    this.membersChanged.on(({ name, added }) =>
      added ? this.#members.add(name) : this.#members.delete(name),
    );
  }

  /** The unique names of the others in a multipoint session. */
  get members(): ReadonlySet<string> {
    return this.#members;
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  proxy<I extends Interface>(path: string, declaration: I, options: SessionProxyOptions = {}): Proxy<I> {
    const { destination = this.peer, secure, cache } = options;
    const proxy = new Proxy(this.messenger, { destination, path, sessionId: this.id, secure }, declaration);
    if (cache && this.#isOpen) proxy.cacheUntil(this.ended);
    return proxy;
  }

  async introspect(path: string, options?: CallOptions): Promise<ObjectDescription> {
    return parseIntrospectionXml(
      (await this.proxy(path, Introspectable).methods.Introspect({}, options)).data,
    );
  }

  /** The IP address of the host, or undefined if it runs in this process. */
  async hostAddress(): Promise<string | undefined> {
    return (await this.#router.methods.GetHostInfo({ sessionId: this.id })).remoteAddress || undefined;
  }

  /** Ends the session after this much silence from the other router. Resolves to the seconds granted. */
  async setLinkTimeout(seconds: number): Promise<number> {
    return (await this.#router.methods.SetLinkTimeout({ sessionId: this.id, seconds })).seconds;
  }

  /** For the host of a multipoint session. Resolves to false if there is no such member. */
  async removeMember(name: string): Promise<boolean> {
    return (await this.#router.methods.RemoveSessionMember({ sessionId: this.id, name })).code === SUCCESS;
  }

  async leave(): Promise<void> {
    if (!this.#isOpen) return;
    const member = this.role === "host" ? "LeaveHostedSession" : "LeaveJoinedSession";
    const { methods } = this.#router;
    const args = { sessionId: this.id };
    // Routers before 14.12 have one method for both roles.
    const leaving = ignoreFailure(methods[member](args).catch(() => methods.LeaveSession(args)));
    this.ended.emit("left");
    await leaving;
  }
}

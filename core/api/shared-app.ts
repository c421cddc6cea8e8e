import type { HostDescription } from "../app/app-host.ts";
import { tryLockFolder, type FolderLock } from "../base/folder-lock.ts";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError, messageOf } from "../base/errors.ts";
import { allOf } from "../base/in-words.ts";
import { cancelled, sleep, systemClock } from "../net/clock.ts";
import { withHeartbeat } from "./heartbeat.ts";
import { inProcess } from "./in-process.ts";
import { runsOn } from "./open-controller.ts";
import type { Connect, Transport, TransportEvents } from "./protocol.ts";
import { whoseAddress } from "./socket/address.ts";
import { attach } from "./socket/attach.ts";
import { startApp, type AppOptions, type RunningApp } from "./start-app.ts";

const RETRY_MS = 100;
/** One that is only starting or stopping has done so by then. */
const PATIENCE_MS = 3_000;

const NO_LOCK: FolderLock = { release() {} };
const HOLDERS = {
  "other-user": "Another user's Joynery",
  "other-version": "Another version of Joynery",
  ours: "A Joynery that does not answer",
};

export interface SharedAppOptions extends AppOptions {
  /** Takes a controller that falls silent for lost, so that no click is carried out when it wakes. */
  readonly hasHeartbeat?: boolean;
}

export type Role =
  /** The controller runs in this process. */
  | { readonly kind: "owner"; readonly hasTakenOver: boolean }
  /** With `caveat`, the one that it uses does not run as this one was asked to. */
  | { readonly kind: "client"; readonly caveat?: string }
  | { readonly kind: "waiting"; readonly reason: string };

/**
 * The one controller of a data folder, as the desktop app and `serve` reach it. Whoever locks the folder runs it. The
 * others are its clients, and one of them takes over when it goes.
 */
export class SharedApp {
  readonly roleChanged = new Emitter<Role>();
  /** Rejects if the controller cannot be started in this process. That is not tried again. */
  readonly failure: Promise<never>;
  #fail: (error: unknown) => void = () => {};
  readonly #closing = new AbortController();
  #role: Role | undefined;
  #lock: FolderLock | undefined;
  #own: Promise<RunningApp> | undefined;

  constructor(private readonly options: SharedAppOptions) {
    this.failure = new Promise((_, reject) => {
      this.#fail = reject;
    });
  }

  /** It waits for as long as the folder is held by one that cannot be used. */
  readonly connect: Connect = async (events) => {
    const patience = systemClock.after(PATIENCE_MS, () => this.#reportWaiting());
    try {
      return await this.#reach(events);
    } finally {
      patience.cancel();
    }
  };

  /** Stops the controller if it runs in this process. The next one starts only after that. */
  async close(): Promise<void> {
    this.#closing.abort();
    const app = await this.#own?.catch(() => undefined);
    try {
      await app?.close();
    } finally {
      this.#lock?.release();
    }
  }

  async #reach(events: TransportEvents): Promise<Transport> {
    const { signal } = this.#closing;
    // The caller gets to listen for the role first.
    await Promise.resolve();
    while (!signal.aborted) {
      this.#own ??= this.#startIfFree();
      if (this.#own) return inProcess((await this.#own).launcher)(events);
      const transport = await this.#attach(events);
      if (transport) return transport;
      await sleep(systemClock, RETRY_MS, signal);
    }
    throw cancelled();
  }

  #startIfFree(): Promise<RunningApp> | undefined {
    let warning: string | undefined;
    try {
      this.#lock = tryLockFolder(this.options.dataDir);
    } catch (error) {
      this.#lock = NO_LOCK;
      warning = `Nothing keeps a second Joynery from running beside this one. ${messageOf(error)}`;
    }
    // A demo shares nothing, so it need not wait.
    if (!this.#lock && !this.options.demo) return undefined;
    const starting = this.#start(warning);
    starting.catch(this.#fail);
    return starting;
  }

  async #start(warning: string | undefined): Promise<RunningApp> {
    this.#become({ kind: "owner", hasTakenOver: this.#role !== undefined });
    const app = await startApp({ ...this.options, isBesideAnother: !this.#lock });
    if (warning) app.launcher.warn(warning);
    return app;
  }

  async #attach(events: TransportEvents): Promise<Transport | undefined> {
    const { dataDir, interfaces = [], hasHeartbeat } = this.options;
    let caveat: string | undefined;
    const suits = (host: HostDescription | undefined): boolean => {
      caveat = host && caveatAbout(host, interfaces);
      return true;
    };
    const overSocket: Connect = async (socketEvents) => {
      const attached = await attach(dataDir, suits, socketEvents, this.#closing.signal);
      if (!attached) throw new JoyneryError("disconnected", "Joynery does not answer.");
      return attached;
    };
    const connect = hasHeartbeat ? withHeartbeat(overSocket) : overSocket;
    const transport = await connect(events).catch(() => undefined);
    if (transport) this.#become({ kind: "client", caveat });
    return transport;
  }

  #reportWaiting(): void {
    if (this.#own) return;
    const { dataDir } = this.options;
    const reason = `${HOLDERS[whoseAddress(dataDir)]} is running on ${dataDir}.`;
    this.#become({ kind: "waiting", reason });
  }

  #become(role: Role): void {
    if (JSON.stringify(role) === JSON.stringify(this.#role)) return;
    this.#role = role;
    this.roleChanged.emit(role);
  }
}

function caveatAbout(host: HostDescription, interfaces: readonly string[]): string | undefined {
  const first = "The Joynery that was already running";
  if (host.isDemo) return `${first} shows the demo house, so this one does too.`;
  if (runsOn(host, interfaces)) return undefined;
  const used = host.interfaces.length > 0 ? allOf(host.interfaces) : "every interface";
  return `${first} uses ${used}. The choice of ${allOf(interfaces)} holds only once that one has stopped.`;
}

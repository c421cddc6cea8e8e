// The one client of the API. It runs in a page as well as in Node, and loads nothing of the controller.
import { getOrCreate } from "../base/collections.ts";
import type { Connection } from "./connection.ts";
import type { Operation, Subscription } from "./declare.ts";
import type * as subjects from "./subjects.ts";
import type { launch } from "./subjects/launch.ts";
import type { web } from "./subjects/web.ts";

export type { LaunchState } from "../app/launcher.ts";
export type { Mode } from "../app/mode.ts";
export type { Access, Admission } from "../web/access.ts";
export type { RemoteSettings } from "../web/settings.ts";
export type { Invitation, PairedBrowser, WebState } from "../web/views.ts";

export interface WatchOptions {
  /** Ends the subscription. */
  readonly signal?: AbortSignal;
}

export interface OperationOptions<Progress = never> {
  /** Stops an operation that takes long, such as playing or waiting for a device. Others finish as usual. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/**
 * A subscription calls its listener with how things stand, and then with each change. It resolves when it is ended,
 * and rejects if it fails. An operation resolves to its result.
 */
export type ApiMethod<Declaration> =
  Declaration extends Subscription<infer Args, infer Event>
    ? (args: Args, listener: (event: Event) => void, options?: WatchOptions) => Promise<void>
    : Declaration extends Operation<infer Args, infer Result, infer Progress>
      ? Record<string, never> extends Args
        ? (args?: Args, options?: OperationOptions<Progress>) => Promise<Result>
        : (args: Args, options?: OperationOptions<Progress>) => Promise<Result>
      : never;

export type ClientOf<Subjects> = {
  readonly [Subject in keyof Subjects]: {
    readonly [Member in keyof Subjects[Subject]]: ApiMethod<Subjects[Subject][Member]>;
  };
};

/** All that can be done with devices, by subject. */
export type Api = ClientOf<typeof subjects>;

/** The app and `serve` also let the person choose between the network and the demo house, and admit browsers. */
export type AppApi = Api & ClientOf<{ launch: typeof launch; web: typeof web }>;

/** Each method keeps its identity, and its `name` is its full one, such as `devices.list`. */
export function createClient<Extras extends object>(connection: Connection, extras: Extras): AppApi & Extras {
  const createSubject = (subject: string) =>
    lazyObject({}, (member) => createMethod(connection, `${subject}.${member}`));
  return lazyObject(extras, createSubject) as AppApi & Extras;
}

function createMethod(connection: Connection, name: string) {
  type Listener = (event: unknown) => void;
  const method = (args: unknown, second?: Listener | OperationOptions<unknown>, third?: WatchOptions) =>
    typeof second === "function"
      ? connection.request("subscribe", name, args, { signal: third?.signal, onEvent: second })
      : connection.request("call", name, args, { signal: second?.signal, onEvent: second?.onProgress });
  return Object.defineProperty(method, "name", { value: name });
}

/** `await` and `JSON.stringify` look for these on any object. */
const PROBED_NAMES = ["then", "toJSON"];

/** Makes each property when it is first used, so that the client needs no list of names beside the declarations. */
function lazyObject(known: object, create: (name: string) => unknown): object {
  const created = new Map<string, unknown>();
  return new Proxy(known, {
    get(target, name): unknown {
      if (typeof name !== "string" || name in target || PROBED_NAMES.includes(name)) {
        return Reflect.get(target, name);
      }
      return getOrCreate(created, name, () => create(name));
    },
  });
}

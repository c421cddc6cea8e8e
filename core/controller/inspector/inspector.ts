import { getOrCreate } from "../../base/collections.ts";
import { JoyneryError, unlessRefused } from "../../base/errors.ts";
import type { Session } from "../../bus/session.ts";
import type { CallOptions } from "../../rpc/outbox.ts";
import { toJson, type Json } from "../../wire/json-values.ts";
import type { Value, Variant } from "../../wire/values.ts";
import type { DeviceConnection, Connections } from "../connections.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { deviceName } from "../device.ts";
import type { Authentication } from "../trust/authentication.ts";
import { namedJson, toValues } from "./arguments.ts";
import { commandLine, wordFor } from "./command.ts";
import { toFormValue, type FormValue } from "./form-values.ts";
import { meaningOf } from "./meanings.ts";
import {
  requireAccess,
  type InspectedObject,
  type Located,
  type Member,
  type MemberAddress,
} from "./members.ts";
import { LIBRARY_SECURITY_PATH, RemoteObjects } from "./remote-objects.ts";
import { walkTree, type Tree } from "./tree.ts";
import { watchDevice, type Observer } from "./watch-device.ts";

/** A member whose kind the request implies. */
type Address = Omit<MemberAddress, "kind">;

export interface Reading {
  readonly value: Json;
  /** The same, to start a form with. Missing if the device sent another type than it declares. */
  readonly form?: FormValue;
  /** Its name in an enum, or the value in its unit. */
  readonly meaning?: string;
}

/** Any device's objects, used by what they say of themselves. Each argument is the text of a JSON value. */
export class Inspector {
  readonly #remotes = new WeakMap<Session, RemoteObjects>();
  /** One for each session answers all who ask whether the device has security. */
  readonly #walks = new WeakMap<RemoteObjects, Promise<Tree>>();

  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
    private readonly authentication: Authentication,
    private readonly checkHandshake?: () => void,
  ) {}

  /** Another inspector, which calls `check` before each handshake. That throws to prevent it. */
  guardedBy(check: () => void): Inspector {
    return new Inspector(this.devices, this.connections, this.authentication, check);
  }

  /** For a bare name, in place of trying the usual ports. Any other device tells its own. */
  setPort(id: string, port: number): void {
    this.devices.setPort(this.devices.get(id), port);
  }

  tree(id: string): Promise<Tree> {
    return this.#use(id, walkTree);
  }

  /** Finds out without a handshake, which hangs a C++ device that has none. */
  async hasSecurity(id: string): Promise<boolean> {
    if (this.authentication.knowsOfSecurity(this.devices.get(id))) return true;
    return this.#use(id, async (remote) => {
      if (!remote.hasOwnSecureInterface) await getOrCreate(this.#walks, remote, () => walkTree(remote));
      return remote.hasOwnSecureInterface;
    });
  }

  /** `languages` are the reader's, best first. Without them it has no descriptions. */
  object(id: string, path: string, languages?: readonly string[]): Promise<InspectedObject> {
    return this.#use(id, (remote) => remote.inspect(path, languages));
  }

  /** One member, as the device declares it. */
  locate(id: string, address: MemberAddress): Promise<Located> {
    return this.#use(id, (remote) => remote.locate(address));
  }

  /** Resolves to the results by name. */
  call(id: string, address: Address, args: readonly string[]): Promise<Record<string, Json>> {
    return this.#use(id, async (remote) => {
      const method = await remote.locate({ ...address, kind: "method" });
      const values = toValues(method.member, args).map(([name, { value }]) => [name, value] as const);
      return namedJson(await remote.call(method, Object.fromEntries(values)));
    });
  }

  get(id: string, address: Address, options?: CallOptions): Promise<Reading> {
    return this.#use(id, async (remote) => {
      const property = await remote.locate({ ...address, kind: "property" });
      requireAccess(property.member, "read");
      const read = await remote.get(property, options);
      const declared = asDeclared(property.member, read);
      const value = toJson(read);
      const meaning = meaningOf(property.member.args[0] ?? {}, value);
      return { value, form: declared === undefined ? undefined : toFormValue(declared), meaning };
    });
  }

  set(id: string, address: Address, text: string): Promise<void> {
    return this.#use(id, async (remote) => {
      const property = await remote.locate({ ...address, kind: "property" });
      const { member } = property;
      requireAccess(member, "write");
      const hasVariants = member.access === "readwrite" && member.args[0]?.signature.includes("v");
      const present = hasVariants ? await unlessRefused(remote.get(property)) : undefined;
      for (const [, value] of toValues(member, [text], present && asDeclared(member, present))) {
        await remote.set(property, value);
      }
    });
  }

  /** Follows signals and properties until it is stopped. It rejects if the connection ends first. */
  async watch(
    id: string,
    addresses: readonly MemberAddress[],
    observer: Observer,
    stop: AbortSignal,
  ): Promise<void> {
    const { announcement } = this.devices.get(id);
    await watchDevice(
      { announcement, use: (work, port) => this.#use(id, work, port) },
      addresses,
      observer,
      stop,
    );
  }

  /** The `joynery` command that does the same. The arguments are checked, and nothing is called. */
  command(id: string, address: MemberAddress, args: readonly string[]): Promise<string> {
    return this.#use(id, async (remote) => {
      const located = await remote.locate(address);
      if (address.kind === "method" || args.length > 0) toValues(located.member, args);
      const { device } = remote.connection;
      const line = commandLine(wordFor(device, this.devices.all), located, args);
      return device.source.kind === "bare" ? `${line} --port ${device.source.port}` : line;
    });
  }

  #use<T>(id: string, work: (remote: RemoteObjects) => Promise<T>, port?: number): Promise<T> {
    const withObjects = (connection: DeviceConnection): Promise<T> => {
      const create = () => new RemoteObjects(connection, (path) => this.#authenticate(connection, path));
      return work(getOrCreate(this.#remotes, connection.session, create));
    };
    return this.connections.use(id, withObjects, port);
  }

  async #authenticate(connection: DeviceConnection, path: string): Promise<void> {
    const { device } = connection;
    this.checkHandshake?.();
    if (path === LIBRARY_SECURITY_PATH && !(await this.hasSecurity(device.id))) {
      const message = `${deviceName(device)} seems to have security switched off, so asking for this would hang it.`;
      throw new JoyneryError("unsupported", message);
    }
    await this.connections.authenticate(connection);
  }
}

/** A property that is declared as a variant comes inside a second one from some devices, and bare from others. */
function asDeclared({ args: [declared] }: Member, read: Variant): Value | undefined {
  if (read.signature === declared?.signature) return read.value;
  return declared?.signature === "v" ? read : undefined;
}

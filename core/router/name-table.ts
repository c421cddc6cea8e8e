import { Emitter } from "../base/emitter.ts";
import { BusError } from "../base/errors.ts";
import { Tally } from "../base/tally.ts";
import { limitExceeded } from "../rpc/refusals.ts";
import { ReleaseNameReply, RequestNameFlag, RequestNameReply } from "../rpc/standard-interfaces.ts";
import { isBusName, isUniqueName, isWellKnownName, shortGuidOf } from "../wire/names.ts";
import { hostOf, type Endpoint, type Leaf, type Link } from "./endpoints.ts";

const MAX_NAMES_PER_LEAF = 1024;
const MAX_NAMES_PER_LINK = 4096;
const MAX_NAMES_PER_HOST = 16_384;
const ROUTER_ALIASES = ["org.freedesktop.DBus", "org.alljoyn.Bus", "org.alljoyn.Daemon", "org.alljoyn.sl"];

/** An owner is a unique name, or empty for none. */
export interface OwnerChange {
  readonly name: string;
  readonly oldOwner: string;
  readonly newOwner: string;
}

export type NameList = [uniqueName: string, aliases: string[]][];

interface Claim {
  readonly leaf: Leaf;
  readonly flags: number;
}

/** Who owns each bus name, here or behind a link, and which endpoint leads there. */
export class NameTable {
  readonly changed = new Emitter<OwnerChange>();
  readonly #leaves = new Map<string, Leaf>();
  /** The first claim on a name is its owner. The others wait. */
  readonly #claims = new Map<string, Claim[]>();
  /** For each remote name: the links that lead to it, with the owner that each reported. */
  readonly #remote = new Map<string, Map<Link, string>>();
  readonly #namesByLink = new Map<Link, Set<string>>();
  readonly #claimsByLeaf = new Map<Leaf, Set<string>>();
  readonly #namesByHost = new Tally<string | undefined>();
  readonly #routerAliases = new Set(ROUTER_ALIASES);
  #lastNumber = 1;

  constructor(private readonly routerName: string) {}

  get leaves(): Iterable<Leaf> {
    return this.#leaves.values();
  }

  nextUniqueName(): string {
    return `:${shortGuidOf(this.routerName)}.${++this.#lastNumber}`;
  }

  isRouter(name: string): boolean {
    return name === this.routerName || this.#routerAliases.has(name);
  }

  /** Whether this router gave out a unique name. */
  isOurs(uniqueName: string): boolean {
    return shortGuidOf(uniqueName) === shortGuidOf(this.routerName);
  }

  /** Whether an application of this router has or once had the name. */
  gaveOut(name: string): boolean {
    return isUniqueName(name) && this.isOurs(name) && Number(name.split(".")[1]) <= this.#lastNumber;
  }

  leaf(name: string): Leaf | undefined {
    return this.#leaves.get(name) ?? this.#claims.get(name)?.[0]?.leaf;
  }

  route(name: string): Endpoint | undefined {
    return this.leaf(name) ?? this.#remote.get(name)?.keys().next().value;
  }

  leadsTo(link: Link, name: string): boolean {
    return this.#remote.get(name)?.has(link) ?? false;
  }

  ownerOf(name: string): string | undefined {
    if (this.isRouter(name)) return this.routerName;
    return this.leaf(name)?.name ?? this.#remote.get(name)?.values().next().value;
  }

  /** Routers need not agree: a device that has restarted is behind a new link while its old one lingers. */
  ownerBehind(link: Link, name: string): string | undefined {
    return this.#remote.get(name)?.get(link);
  }

  queuedOwners(name: string): string[] {
    return (this.#claims.get(name) ?? []).map(({ leaf }) => leaf.name);
  }

  all(): string[] {
    const tables = [this.#routerAliases, this.#leaves, this.#claims, this.#remote];
    return [...new Set([this.routerName, ...tables.flatMap((table) => [...table.keys()])])];
  }

  /** Unique names with their aliases, as routers exchange them. */
  describe(uniqueNames: Iterable<string>): NameList {
    const list = new Map([...uniqueNames].map((name) => [name, [] as string[]]));
    for (const name of this.all()) {
      if (!isUniqueName(name)) list.get(this.ownerOf(name) ?? "")?.push(name);
    }
    return [...list];
  }

  addLeaf(leaf: Leaf): void {
    const claimed = new Set<string>();
    this.#claimsByLeaf.set(leaf, claimed);
    this.#change(leaf.name, () => this.#leaves.set(leaf.name, leaf));
    leaf.closed.on(() => {
      for (const name of [...claimed]) this.release(leaf, name);
      this.#claimsByLeaf.delete(leaf);
      this.#change(leaf.name, () => this.#leaves.delete(leaf.name));
    });
  }

  addRouterAlias(name: string): () => void {
    this.#routerAliases.add(name);
    return () => {
      this.#routerAliases.delete(name);
    };
  }

  request(leaf: Leaf, name: string, flags: number): number {
    if (!isWellKnownName(name) || this.isRouter(name)) {
      throw new BusError("org.freedesktop.DBus.Error.InvalidArgs", "That name cannot be requested");
    }
    if ((this.#claimsByLeaf.get(leaf)?.size ?? 0) >= MAX_NAMES_PER_LEAF) throw limitExceeded("names");
    const [owner, ...queue] = this.#claims.get(name) ?? [];
    if (owner?.leaf === leaf) return RequestNameReply.alreadyOwner;
    const waiting = queue.filter((claim) => claim.leaf !== leaf);
    const claim = { leaf, flags };
    const replaces =
      flags & RequestNameFlag.replaceExisting && (owner?.flags ?? 0) & RequestNameFlag.allowReplacement;
    if (!owner || replaces) {
      this.#setClaims(name, [claim, ...(owner && willQueue(owner) ? [owner] : []), ...waiting]);
      return RequestNameReply.owner;
    }
    this.#setClaims(name, [owner, ...waiting, ...(willQueue(claim) ? [claim] : [])]);
    return willQueue(claim) ? RequestNameReply.queued : RequestNameReply.exists;
  }

  release(leaf: Leaf, name: string): number {
    const claims = this.#claims.get(name);
    if (!claims) return ReleaseNameReply.noSuchName;
    const others = claims.filter((claim) => claim.leaf !== leaf);
    if (others.length === claims.length) return ReleaseNameReply.notOwner;
    this.#setClaims(name, others);
    return ReleaseNameReply.released;
  }

  learn(link: Link, list: NameList): void {
    for (const [owner, aliases] of list) {
      for (const name of [owner, ...aliases]) this.setRemoteOwner(link, name, owner);
    }
  }

  /** An empty owner means that the link no longer leads to the name. */
  setRemoteOwner(link: Link, name: string, owner: string): void {
    const names = this.#namesOf(link);
    if (!names) return;
    if (owner === "") {
      if (names.delete(name)) this.#namesByHost.add(hostOf(link), -1);
      this.#dropRoute(link, name);
      return;
    }
    // A link can neither speak for our own applications nor give one unique name to another.
    const isForeign = isUniqueName(owner) && !this.isOurs(owner) && (!isUniqueName(name) || name === owner);
    if (![name, owner].every(isBusName) || !isForeign || this.isRouter(name)) return;
    if (!names.has(name)) {
      const host = hostOf(link);
      if (names.size >= MAX_NAMES_PER_LINK || this.#namesByHost.of(host) >= MAX_NAMES_PER_HOST) return;
      names.add(name);
      this.#namesByHost.add(host, 1);
    }
    this.#change(name, () => this.#remote.set(name, new Map(this.#remote.get(name)).set(link, owner)));
  }

  /** Sessionless links carry no names: they close too soon to be a route to anyone. */
  #namesOf(link: Link): Set<string> | undefined {
    if (link.peer.sessionless || !link.stream.isOpen) return undefined;
    if (!this.#namesByLink.has(link)) {
      const names = new Set<string>();
      this.#namesByLink.set(link, names);
      link.closed.on(() => {
        this.#namesByLink.delete(link);
        this.#namesByHost.add(hostOf(link), -names.size);
        for (const name of names) this.#dropRoute(link, name);
      });
    }
    return this.#namesByLink.get(link);
  }

  #dropRoute(link: Link, name: string): void {
    this.#change(name, () => {
      const routes = this.#remote.get(name);
      routes?.delete(link);
      if (routes?.size === 0) this.#remote.delete(name);
    });
  }

  #setClaims(name: string, claims: Claim[]): void {
    for (const { leaf } of this.#claims.get(name) ?? []) this.#claimsByLeaf.get(leaf)?.delete(name);
    for (const { leaf } of claims) this.#claimsByLeaf.get(leaf)?.add(name);
    this.#change(name, () =>
      claims.length > 0 ? this.#claims.set(name, claims) : this.#claims.delete(name),
    );
  }

  #change(name: string, apply: () => unknown): void {
    const oldOwner = this.ownerOf(name) ?? "";
    apply();
    const newOwner = this.ownerOf(name) ?? "";
    if (oldOwner !== newOwner) this.changed.emit({ name, oldOwner, newOwner });
  }
}

const willQueue = ({ flags }: Claim): boolean => !(flags & RequestNameFlag.doNotQueue);

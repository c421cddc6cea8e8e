import { getOrCreate } from "../../base/collections.ts";
import { ignoreFailure } from "../../base/log.ts";
import { Bus } from "../../bus/bus.ts";
import type { ExportedObject } from "../../bus/exported-object.ts";
import type { Session } from "../../bus/session.ts";
import { STANDARD_PORT } from "../../net/bus-address.ts";
import { sleep } from "../../net/clock.ts";
import { ExternalRouter } from "../../router/external-router.ts";
import { Router } from "../../router/router.ts";
import { defineInterface } from "../../rpc/interface.ts";
import { announce } from "../../services/about/announce.ts";
import type { Placement, Program } from "./machine.ts";
import type { Simulation } from "./simulation.ts";

const PATH = "/peer";
const PAIR_PORT = 900;
const GROUP_PORT = 901;
const PREFIX = "org.example.peer.";
const CALL_TIMEOUT_MS = 10_000;
const ROUTER_CHECK_MS = 10_000;

const Chat = defineInterface("org.example.Chat", {
  methods: { Echo: { in: { token: "u", delayMs: "u", padding: "s" }, out: { token: "u" } } },
  signals: { Said: { args: { token: "u" } } },
});

/** An application of the library. It hosts and joins sessions of both kinds, and checks all that it hears. */
export class Peer {
  readonly sessions = new Set<Session>();
  /** The token of the latest signal, by session and sender. */
  readonly #heard = new Map<string, number>();
  readonly #served = new Set<number>();
  readonly #object: ExportedObject<typeof Chat>;

  constructor(
    private readonly simulation: Simulation,
    readonly name: string,
    readonly bus: Bus,
  ) {
    const Echo = async ({ token, delayMs }: { token: number; delayMs: number }) => {
      simulation.require(!this.#served.has(token), `${name} served call ${token} twice`);
      this.#served.add(token);
      if (delayMs > 0) await sleep(simulation.clock, delayMs);
      return { token };
    };
    this.#object = bus.export(PATH, Chat, { methods: { Echo } }, { announced: true });
  }

  async serve(): Promise<this> {
    const { simulation, name, bus } = this;
    const accept = () => sleep(simulation.clock, simulation.random.pick([0, 0, 0, 1_500])).then(() => true);
    const onJoined = (session: Session): void => this.#keep(session);
    await Promise.all([
      bus.bindSessionPort(PAIR_PORT, { accept, onJoined }),
      bus.bindSessionPort(GROUP_PORT, { accept, onJoined, multipoint: true }),
      bus.subscribe(Chat, "Said", ({ token }, { sender, sessionId }) => {
        const key = `${sessionId} ${sender}`;
        const isNew = token > getOrCreate(this.#heard, key, () => 0);
        simulation.require(isNew, `${name} heard signal ${token} twice or out of order`);
        this.#heard.set(key, token);
      }),
      bus.requestName(PREFIX + name),
      bus.advertiseName(PREFIX + name),
      bus.findNames(PREFIX, { found() {} }),
    ]);
    announce(bus, PAIR_PORT, { name });
    return this;
  }

  async join(host: Peer, multipoint: boolean, signal?: AbortSignal): Promise<void> {
    const { random } = this.simulation;
    const name = random.pick([host.bus.uniqueName, PREFIX + host.name]);
    const transports = random.pick([undefined, undefined, ["local", "udp"] as const]);
    const port = multipoint ? GROUP_PORT : PAIR_PORT;
    this.#keep(await this.bus.joinSession(name, port, { multipoint, transports, signal }));
  }

  async call(session: Session, destination: string, delayMs = 0): Promise<void> {
    const { simulation } = this;
    const token = simulation.token();
    const began = simulation.clock.now();
    const padding = "x".repeat(simulation.random.pick([0, 0, 20_000]));
    const { methods } = session.proxy(PATH, Chat, { destination });
    try {
      const reply = await methods.Echo({ token, delayMs, padding }, { timeoutMs: CALL_TIMEOUT_MS });
      simulation.require(reply.token === token, `${this.name} got the reply to another call than ${token}`);
    } finally {
      simulation.require(
        simulation.clock.now() - began <= CALL_TIMEOUT_MS,
        `Call ${token} outlasted its time limit`,
      );
    }
  }

  /** Returns the signal's token. */
  say(session: Session): number {
    const token = this.simulation.token();
    this.#object.emit("Said", { token }, { sessionId: session.id });
    return token;
  }

  lastHeard(session: Session, from: Peer): number | undefined {
    return this.#heard.get(`${session.id} ${from.bus.uniqueName}`);
  }

  #keep(session: Session): void {
    if (this.sessions.has(session) || !session.isOpen) return;
    const part = `${this.name}'s part as ${session.role} in session ${session.id}`;
    this.simulation.note(`${part} begins`);
    this.sessions.add(session);
    session.ended.on((reason) => {
      this.simulation.note(`${part} ends: ${reason}`);
      this.simulation.require(this.sessions.delete(session), `${part} ended twice`);
    });
  }
}

export interface PeerProgram extends Program {
  readonly peers: readonly Peer[];
}

/** A router with applications in its own process. */
export async function startHub(
  simulation: Simulation,
  names: string[],
  placement: Placement,
): Promise<PeerProgram> {
  const router = await Router.start(placement);
  const peers = await Promise.all(names.map((name) => new Peer(simulation, name, new Bus(router)).serve()));
  return { peers, close: () => router.close() };
}

/** Has no router of its own. As a thin device does, it checks on the one that it uses, and attaches again. */
export function startThin(
  simulation: Simulation,
  name: string,
  hub: () => string,
  placement: Placement,
): PeerProgram {
  const peers: Peer[] = [];
  const stopping = new AbortController();
  let router: ExternalRouter | undefined;

  async function attachUntilLost(to: ExternalRouter): Promise<void> {
    const bus = await Bus.attach(to);
    bus.closed.on(() => peers.splice(0));
    peers.push(await new Peer(simulation, name, bus).serve());
    while (await bus.ownerOf(bus.uniqueName)) await sleep(placement.clock, ROUTER_CHECK_MS, stopping.signal);
  }

  async function keepAttached(): Promise<void> {
    while (!stopping.signal.aborted) {
      const transport = simulation.random.pick(["tcp", "udp"] as const);
      router = new ExternalRouter({ transport, addr: hub(), port: STANDARD_PORT }, placement);
      await ignoreFailure(attachUntilLost(router));
      await router.close();
      await sleep(placement.clock, 1_000, stopping.signal);
    }
  }

  const running = keepAttached();
  return {
    peers,
    async close() {
      stopping.abort();
      await Promise.all([router?.close(), running]);
    },
  };
}

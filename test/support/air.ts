import { pbkdf2Sync } from "node:crypto";
import { Emitter } from "../../core/base/emitter.ts";
import { ip } from "./lan.ts";
import type { Sandbox } from "./processes.ts";

export interface NetworkPlan {
  ssid: string;
  auth: "OPEN" | "WEP" | "WPA_TKIP" | "WPA2_CCMP";
  password: string;
  hidden?: boolean;
}
export type AirNetwork = NetworkPlan & { subnet: number; isUp: boolean };
export type JoinResult = "joined" | "absent" | "refused";

/** A new network namespace: the process that holds it, and the command that runs another inside. */
export async function namespace(sandbox: Sandbox) {
  const holder = sandbox.start(["unshare", "--net", "sh", "-c", "echo ready; exec cat"]);
  await holder.printed(/ready/);
  const inside = ["nsenter", `--target=${holder.child.pid}`, "--net", "--preserve-credentials"];
  ip("link set lo up", inside);
  return { pid: holder.child.pid, inside };
}

/** An access point takes the password, or the key that follows from it. */
function keysOf({ ssid, auth, password }: NetworkPlan) {
  if (auth === "OPEN") return [""];
  const key = auth === "WEP" ? Buffer.from(password) : pbkdf2Sync(password, ssid, 4096, 32, "sha1");
  return [password, key.toString("hex")];
}

/** Wi-Fi networks as bridges, each with a subnet, in a namespace where no program runs. */
export class Air {
  readonly networks: AirNetwork[] = [];
  /** A station has opened or closed a network of its own. */
  readonly changed = new Emitter<AirNetwork>();
  #stations = 0;

  static async start(sandbox: Sandbox) {
    return new Air(sandbox, await namespace(sandbox));
  }

  private constructor(
    private readonly sandbox: Sandbox,
    private readonly home: Awaited<ReturnType<typeof namespace>>,
  ) {}

  add(plan: NetworkPlan) {
    const network = { ...plan, subnet: this.networks.length + 1, isUp: true };
    ip(`link add air${network.subnet} up type bridge mcast_snooping 0`, this.home.inside);
    this.networks.push(network);
    return network;
  }

  /** A station becomes an access point, with the key that follows from its password. */
  offer(ssid: string, key: string) {
    const known = this.networks.find((each) => each.ssid === ssid);
    const network = known ?? this.add({ ssid, auth: key ? "WPA2_CCMP" : "OPEN", password: key });
    this.setUp(network, true);
    return network;
  }

  setUp(network: AirNetwork, isUp: boolean) {
    network.isUp = isUp;
    this.changed.emit(network);
  }

  /** What a scan shows. */
  get visible() {
    return this.networks
      .filter(({ isUp }) => isUp)
      .map(({ ssid, auth, hidden }) => ({ ssid: hidden ? "" : ssid, auth }));
  }

  /** A hidden network answers only a station that probes for it by name. */
  admit(ssid: string, key: string, probes = true): { result: JoinResult; network?: AirNetwork } {
    const network = this.networks.find((each) => each.ssid === ssid && each.isUp && (probes || !each.hidden));
    if (!network) return { result: "absent" };
    return keysOf(network).includes(key) ? { result: "joined", network } : { result: "refused" };
  }

  /** An adapter in the namespace that `inside` enters, or in this process's own. */
  addStation(adapter: string, inside: string[] = []) {
    const number = ++this.#stations;
    const port = `port${number}`;
    const air = this.home.inside;
    ip(`link add ${adapter} up type veth peer name ${port} netns ${this.home.pid}`, inside);
    this.sandbox.defer(() => ip(`link delete ${adapter}`, inside));

    const station = {
      network: undefined as AirNetwork | undefined,
      address: "",
      moveTo(network: AirNetwork | undefined) {
        if (station.network) {
          ip(`link set ${port} nomaster down`, air);
          ip(`-4 address flush dev ${adapter}`, inside);
        }
        station.network = network;
        station.address = network ? `10.78.${network.subnet}.${number}` : "";
        if (!network) return;
        ip(`link set ${port} master air${network.subnet} up`, air);
        ip(`address add ${station.address}/24 broadcast + dev ${adapter}`, inside);
      },
    };
    return station;
  }
}

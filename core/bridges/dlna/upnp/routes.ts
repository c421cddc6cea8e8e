// What each path of the offered devices answers.
import { own } from "../../../base/collections.ts";
import { messageOf } from "../../../base/errors.ts";
import { withinTime, type Clock } from "../../../net/clock.ts";
import {
  configIdOf,
  describeDevice,
  describeService,
  descriptionPath,
  servicePaths,
} from "./descriptions.ts";
import { UpnpError, type UpnpDevice, type UpnpService } from "./device.ts";
import { refusal, type Reply, type Request } from "./http-server.ts";
import { ICON, ICON_BYTES } from "./icon.ts";
import { readCall, writeFault, writeResult } from "./soap.ts";
import { readCallbacks } from "./subnets.ts";
import { grantedSeconds, type Subscriptions } from "./subscriptions.ts";
import { XML_TYPE } from "./xml.ts";

/** The standard's time for an answer. */
const ACTION_MS = 30_000;
/** An action goes on when its caller hangs up, so the limit on connections does not bound them. */
const MAX_RUNNING_ACTIONS = 256;

type Handler = (request: Request) => Promise<Reply> | Reply;
type Methods = Readonly<Record<string, Handler>>;

export interface RouteOptions {
  readonly clock: Clock;
  readonly subscriptions: Subscriptions;
  /** Every IPv4 address of this computer, served or not. */
  readonly ownAddresses: () => readonly string[];
  readonly onProblem: (message: string) => void;
}

export class Routes {
  readonly #paths = new Map<string, Methods>();
  readonly #running = new Set<AbortController>();

  constructor(private readonly options: RouteOptions) {}

  offer(devices: readonly UpnpDevice[]): void {
    const evented = new Map<string, UpnpService>();
    this.#paths.clear();
    this.#paths.set(
      ICON.url,
      file(ICON.mimetype, () => ICON_BYTES),
    );
    for (const device of devices) {
      this.#paths.set(
        descriptionPath(device),
        file(XML_TYPE, () => describeDevice(device, configIdOf(device))),
      );
      for (const service of device.services) {
        const { SCPDURL, controlURL, eventSubURL } = servicePaths(device, service);
        this.#paths.set(
          SCPDURL,
          file(XML_TYPE, () => describeService(service, configIdOf(device))),
        );
        this.#paths.set(controlURL, { POST: (request) => this.#control(service, request) });
        this.#paths.set(eventSubURL, {
          SUBSCRIBE: (request) => this.#subscribe(request),
          UNSUBSCRIBE: (request) => this.#amend(request),
        });
        evented.set(eventSubURL, service);
      }
    }
    this.options.subscriptions.offer(evented);
  }

  answer(request: Request): Promise<Reply> | Reply {
    const methods = this.#paths.get(request.path);
    if (!methods) return refusal(404, "Nothing is offered here.");
    const handler = own(methods, request.method);
    return handler ? handler(request) : { status: 405, headers: { Allow: Object.keys(methods).join(", ") } };
  }

  close(): void {
    this.offer([]);
    for (const waiting of this.#running) waiting.abort();
  }

  async #control(service: UpnpService, request: Request): Promise<Reply> {
    // A web page cannot send this header without a permission that we never give.
    const soapAction = header(request, "soapaction");
    if (soapAction === undefined) return refusal(400, "The SOAPACTION header is missing.");
    const headers = { "Content-Type": XML_TYPE, EXT: "" };
    try {
      return { status: 200, headers, body: await this.#run(service, soapAction, request) };
    } catch (error) {
      if (error instanceof UpnpError) return { status: 500, headers, body: writeFault(error) };
      this.options.onProblem(`An action of ${service.name} failed: ${messageOf(error)}`);
      return { status: 500, headers, body: writeFault(new UpnpError(501, "The action failed.")) };
    }
  }

  async #run(service: UpnpService, soapAction: string, { body, peer }: Request): Promise<string> {
    const call = readCall(service, soapAction, body);
    if (this.#running.size >= MAX_RUNNING_ACTIONS) throw new UpnpError(501, "Too many actions are running.");
    const waiting = new AbortController();
    this.#running.add(waiting);
    try {
      const caller = { address: peer.address, isOverLoopback: peer.adapter.loopback };
      const running = Promise.resolve(call.action.run(call.args, caller));
      const result = await withinTime(this.options.clock, ACTION_MS, running, waiting.signal);
      if (!result) throw new UpnpError(501, "The action did not finish in time.");
      return writeResult(call, result);
    } finally {
      this.#running.delete(waiting);
    }
  }

  #subscribe(request: Request): Reply {
    if (header(request, "sid") !== undefined) return this.#amend(request);
    const { subscriptions, ownAddresses } = this.options;
    if (header(request, "nt") !== "upnp:event") return refusal(412, "NT must be upnp:event.");
    const callbacks = readCallbacks(header(request, "callback") ?? "", request.peer, ownAddresses());
    if (callbacks.length === 0) {
      return refusal(412, "CALLBACK must be an http URL with an IP address in the caller's subnet.");
    }
    const seconds = grantedSeconds(header(request, "timeout"));
    const sid = subscriptions.add(request.path, request.peer, callbacks, seconds);
    if (sid === undefined) return refusal(503, "There are too many subscriptions.");
    return { ...granted(sid, seconds), afterwards: () => subscriptions.start(sid) };
  }

  /** Renews a subscription, or ends it. */
  #amend(request: Request): Reply {
    const { subscriptions } = this.options;
    const sid = header(request, "sid") ?? "";
    if (sid && (header(request, "nt") ?? header(request, "callback")) !== undefined) {
      return refusal(400, "SID goes with neither NT nor CALLBACK.");
    }
    if (!subscriptions.isHeldBy(sid, request.path, request.peer)) {
      return refusal(412, "There is no such subscription.");
    }
    if (request.method === "UNSUBSCRIBE") {
      subscriptions.end(sid);
      return { status: 200 };
    }
    const seconds = grantedSeconds(header(request, "timeout"));
    subscriptions.renew(sid, seconds);
    return granted(sid, seconds);
  }
}

const header = ({ headers }: Request, name: string): string | undefined => headers[name]?.toString();

const granted = (sid: string, seconds: number): Reply => ({
  status: 200,
  headers: { SID: sid, TIMEOUT: `Second-${seconds}` },
});

function file(type: string, write: () => string | Buffer): Methods {
  const reply = (): Reply => ({ status: 200, headers: { "Content-Type": type }, body: write() });
  return { GET: reply, HEAD: reply };
}

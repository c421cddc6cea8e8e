import { get, STATUS_CODES, type OutgoingHttpHeaders } from "node:http";
import { unescape } from "node:querystring";
import { own } from "../../base/collections.ts";
import { JoyneryError, messageOf, systemCode } from "../../base/errors.ts";
import { cancelled, withinTime } from "../../net/clock.ts";
import { followLink } from "./address.ts";
import { IcySocket } from "./icy-socket.ts";
import { Reply, STALL_MS, type WebContext } from "./reply.ts";

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

const NETWORK_PROBLEMS: Record<string, string> = {
  ENOTFOUND: "there is no server of that name",
  EAI_AGAIN: "the server's name could not be looked up",
  ECONNREFUSED: "the server refused the connection",
  ECONNRESET: "the server hung up without answering",
  ENETUNREACH: "there is no route to the server",
  EHOSTUNREACH: "there is no route to the server",
  ETIMEDOUT: "the server did not answer",
};

export interface RequestOptions extends WebContext {
  /** Hangs up, also while the body is being read. */
  readonly signal: AbortSignal;
  readonly headers?: OutgoingHttpHeaders;
}

/** Follows redirects, and fails unless the answer is a success. It has no time limit: see `attempt`. */
export async function request(first: URL, options: RequestOptions): Promise<Reply> {
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const reply = await requestOnce(url, options);
    if (reply.status >= 200 && reply.status < 300) return reply;
    reply.close();
    const location = reply.header("location");
    if (!location || !REDIRECTS.includes(reply.status)) throw refusal(reply, options.name);
    // Node reads headers as Latin-1, and servers write them as UTF-8.
    url = followLink(url, Buffer.from(location, "latin1").toString(), options.name);
  }
  throw new JoyneryError("unexpected-reply", `${options.name} redirects more than ${MAX_REDIRECTS} times.`);
}

/** Gives work a time limit. Its signal aborts if it fails, is late or is cancelled, and never once it has succeeded. */
export async function attempt<T extends object>(
  ms: number,
  { name, clock, signal }: WebContext & { readonly signal?: AbortSignal },
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) throw cancelled();
  const failed = new AbortController();
  try {
    const result = await withinTime(clock, ms, work(failed.signal), signal);
    if (signal?.aborted) throw cancelled();
    if (!result) throw new JoyneryError("timeout", `${name} did not answer within ${ms / 1_000} seconds.`);
    return result;
  } catch (error) {
    failed.abort();
    throw error;
  }
}

/** For a request in the middle of playing. */
export async function requestInTime(url: URL, options: RequestOptions): Promise<Reply> {
  const reply = await attempt(STALL_MS, options, (signal) => request(url, { ...options, signal }));
  reply.closeWith(options.signal);
  return reply;
}

async function requestOnce(url: URL, options: RequestOptions): Promise<Reply> {
  const { signal } = options;
  if (signal.aborted) throw cancelled();
  const socket = new IcySocket(url, options);
  const hangUp = (): void => void socket.destroy();
  signal.addEventListener("abort", hangUp);
  socket.on("close", () => signal.removeEventListener("abort", hangUp));
  return new Promise((resolve, reject) => {
    get({
      createConnection: () => socket,
      path: url.pathname + url.search,
      headers: { ...headersFor(url), ...options.headers },
      // Old servers end their lines without a carriage return. The connection serves only this request.
      insecureHTTPParser: true,
    })
      .on("response", (response) => resolve(new Reply(url, socket.isIcy, response, options)))
      .on("error", (error) => reject(signal.aborted ? cancelled() : networkError(error, options.name)));
  });
}

function headersFor({ host, username, password }: URL): OutgoingHttpHeaders {
  const headers = { Host: host, "User-Agent": "Joynery", Accept: "*/*", "Accept-Encoding": "identity" };
  if (!username && !password) return headers;
  const credentials = Buffer.from(unescape(`${username}:${password}`)).toString("base64");
  return { ...headers, Authorization: `Basic ${credentials}` };
}

function networkError(cause: unknown, name: string): JoyneryError {
  if (cause instanceof JoyneryError) return cause;
  return new JoyneryError("unreachable", `Cannot reach ${name}: ${networkProblem(cause)}.`, { cause });
}

function networkProblem(error: unknown): string {
  const code = systemCode(error) ?? "";
  if (/CERT|SIGNATURE/.test(code)) return `its certificate is not trusted (${messageOf(error)})`;
  if (/^(EPROTO|ERR_SSL)/.test(code)) return "no secure connection could be made";
  if (code.startsWith("HPE_")) return "its answer is not HTTP";
  return own(NETWORK_PROBLEMS, code) ?? messageOf(error);
}

function refusal({ status, url, isIcy }: Reply, name: string): JoyneryError {
  if (status === 404 || status === 410) {
    return new JoyneryError("refused", `${name} was not found (${status}). Check the address.`);
  }
  if (isIcy) return new JoyneryError("refused", `${name} is off the air or has too many listeners.`);
  if (status === 401) {
    const advice = url.username
      ? "did not accept the user name and password"
      : "needs a user name and password. Write them as http://USER:PASSWORD@HOST/PATH";
    return new JoyneryError("refused", `${name} ${advice}.`);
  }
  return new JoyneryError("refused", `${name} answered ${status} (${STATUS_CODES[status] ?? "an error"}).`);
}

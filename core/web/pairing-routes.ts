// How a browser becomes paired, shows that it is, and leaves.
import type { IncomingMessage, ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import Bowser from "bowser";
import { parseCookie, stringifySetCookie } from "cookie";
import * as z from "zod";
import { hasCode, JoyneryError, messageOf, toFailure } from "../base/errors.ts";
import type { Admission } from "./access.ts";
import type { PairedBrowsers, StoredBrowser } from "./paired-browsers.ts";
import type { Pairing } from "./pairing.ts";
import { sendJson } from "./responses.ts";
import type { Visit } from "./visit.ts";

/** The longest that browsers allow. Each visit starts it anew. */
const COOKIE_SECONDS = 400 * 86_400;
const MAX_BODY_BYTES = 1024;
const MAX_USER_AGENT_LENGTH = 512;
const application = z.object({ code: z.string() });

export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly visit: Visit;
}

export class PairingRoutes {
  constructor(
    private readonly browsers: PairedBrowsers,
    private readonly pairing: Pairing,
    private readonly log: (message: string) => void,
  ) {}

  browserOf(request: IncomingMessage): StoredBrowser | undefined {
    const secret = this.#secretOf(request);
    return secret === undefined ? undefined : this.browsers.withSecret(secret);
  }

  describe(exchange: Exchange): void {
    const secret = this.#secretOf(exchange.request);
    const browser = this.browserOf(exchange.request);
    if (secret && browser) this.#welcome(exchange, browser, secret);
    else sendJson(exchange.response, 200, { status: secret ? "revoked" : "unpaired" } satisfies Admission);
  }

  async pair(exchange: Exchange): Promise<void> {
    const { request, response, visit } = exchange;
    try {
      const code = await readCode(request);
      if (this.browserOf(request)) {
        // The link must not stay good for someone else.
        this.pairing.invitations.take(code);
        this.describe(exchange);
        return;
      }
      const name = nameOf(request.headers["user-agent"]);
      const { browser, secret } = await this.pairing.admit({ code, address: visit.address, name });
      this.#welcome(exchange, browser, secret);
    } catch (error) {
      this.#refuse(response, error);
    }
  }

  async unpair({ request, response, visit }: Exchange): Promise<void> {
    const browser = this.browserOf(request);
    if (browser) {
      this.log(`${browser.name} has unpaired itself.`);
      await this.browsers.revoke(browser).catch((error: unknown) => this.log(messageOf(error)));
      this.#setCookie(response, visit, "", 0);
    }
    sendJson(response, 200, { status: "unpaired" } satisfies Admission);
  }

  #secretOf({ headers }: IncomingMessage): string | undefined {
    return parseCookie(headers.cookie ?? "")[this.browsers.cookieName];
  }

  #welcome({ response, visit }: Exchange, { name }: StoredBrowser, secret: string): void {
    this.#setCookie(response, visit, secret, COOKIE_SECONDS);
    sendJson(response, 200, { status: "paired", name, isEncrypted: visit.isEncrypted } satisfies Admission);
  }

  /** Safari deletes what a script has stored after a week without a visit, but keeps a server's cookie. */
  #setCookie(response: ServerResponse, { isEncrypted }: Visit, value: string, maxAge: number): void {
    const name = this.browsers.cookieName;
    const cookie = { name, value, maxAge, path: "/", httpOnly: true, secure: isEncrypted };
    response.setHeader("Set-Cookie", stringifySetCookie({ ...cookie, sameSite: "lax" }));
  }

  #refuse(response: ServerResponse, error: unknown): void {
    if (hasCode(error, "refused")) sendJson(response.setHeader("Retry-After", 60), 429, toFailure(error));
    else if (hasCode(error, "not-allowed", "bad-request", "too-large")) {
      sendJson(response, 403, toFailure(error));
    } else {
      // The cause may name a path on this computer.
      this.log(`A browser could not be paired. ${messageOf(error)}`);
      sendJson(
        response,
        500,
        toFailure(new JoyneryError("file-error", "Joynery could not store the pairing.")),
      );
    }
  }
}

async function readCode(request: IncomingMessage): Promise<string> {
  const isSmall = Number(request.headers["content-length"]) <= MAX_BODY_BYTES;
  const body: unknown = isSmall ? await json(request).catch(() => undefined) : undefined;
  const code = application.safeParse(body).data?.code;
  if (code === undefined) throw new JoyneryError("bad-request", "That is not a pairing code.");
  return code;
}

/** As in "Safari on iPhone". Only names that the library knows are used, as the header is the visitor's own text. */
function nameOf(userAgent = ""): string {
  const { browser, os, platform } = Bowser.parse(userAgent.slice(0, MAX_USER_AGENT_LENGTH) || "unknown");
  const program = Object.values(Bowser.BROWSER_MAP).find((known) => known === browser.name) ?? "Browser";
  const device = os.name === "iOS" ? platform.model : os.name;
  return device ? `${program} on ${device}` : program;
}

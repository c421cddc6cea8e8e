import { randomInt } from "node:crypto";
import type { Clock } from "../net/clock.ts";
import { isSameSecret } from "../security/derive.ts";

const LIFETIME_MS = 10 * 60_000;
/** The oldest makes way. */
const MAX_OPEN = 16;
/** Crockford's Base32, which leaves out the letters that look like digits. Sixteen of them hold 80 bits. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

export interface OpenInvitation {
  /** As in `7K3M-Q0ZD-4TXB-9WHE`. */
  readonly code: string;
  /** For the browser that uses it. */
  readonly name: string | undefined;
  /** Unix milliseconds. */
  readonly expiresAt: number;
  /** The same moment by the steady clock, as a small computer's wall clock may be set back. */
  readonly endsAt: number;
}

const randomGroup = (): string =>
  Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");

/** A code may have been typed by hand. */
const normalize = (code: string): string =>
  code.toUpperCase().replace(/[\s-]/g, "").replaceAll("O", "0").replace(/[IL]/g, "1");

/** Codes that each admit one browser. They are not stored, so a restart ends them too. */
export class Invitations {
  #open: OpenInvitation[] = [];

  constructor(private readonly clock: Clock) {}

  create(name: string | undefined): OpenInvitation {
    const invitation = {
      code: Array.from({ length: 4 }, randomGroup).join("-"),
      name,
      expiresAt: this.clock.wallTime() + LIFETIME_MS,
      endsAt: this.clock.now() + LIFETIME_MS,
    };
    this.#open = [...this.#open, invitation].slice(-MAX_OPEN);
    return invitation;
  }

  /** Uses the code up. Undefined if it is wrong, used or expired. */
  take(code: string): OpenInvitation | undefined {
    const { clock } = this;
    const current = this.#open.filter(
      (each) => clock.wallTime() < each.expiresAt && clock.now() < each.endsAt,
    );
    const taken = current.find((each) => isSameSecret(normalize(code), normalize(each.code)));
    this.#open = current.filter((each) => each !== taken);
    return taken;
  }

  /** For when the browser could not be paired after all. */
  putBack(invitation: OpenInvitation): void {
    this.#open.push(invitation);
  }

  clear(): void {
    this.#open = [];
  }
}

import { JoyneryError } from "../base/errors.ts";
import type { Clock } from "../net/clock.ts";
import { GuessLimit } from "./guess-limit.ts";
import { Invitations } from "./invitations.ts";
import type { PairedBrowsers, StoredBrowser } from "./paired-browsers.ts";

const WRONG_CODE = "This link or code has been used, has expired or is mistyped. Ask for a new one.";
const TOO_MANY_GUESSES = "Too many wrong codes have been tried. Wait a minute, and try again.";

export interface Applicant {
  readonly code: string;
  readonly address: string;
  /** Used unless the invitation has a name for it. */
  readonly name: string;
}

/** Turns an invitation into a paired browser. */
export class Pairing {
  readonly invitations: Invitations;
  readonly #guesses: GuessLimit;

  constructor(
    private readonly browsers: PairedBrowsers,
    clock: Clock,
    private readonly log: (message: string) => void,
  ) {
    this.invitations = new Invitations(clock);
    this.#guesses = new GuessLimit(clock);
  }

  /** Fails with `refused` while the address has guessed too often, even for the right code. */
  async admit({ code, address, name }: Applicant): Promise<{ browser: StoredBrowser; secret: string }> {
    if (!this.#guesses.admits(address)) throw new JoyneryError("refused", TOO_MANY_GUESSES);
    const invitation = this.invitations.take(code);
    if (!invitation) {
      this.#guesses.noteWrongGuess(address);
      if (!this.#guesses.admits(address)) this.log(`${address} has tried too many wrong pairing codes.`);
      throw new JoyneryError("not-allowed", WRONG_CODE);
    }
    try {
      const paired = await this.browsers.add(invitation.name ?? name);
      this.log(`Paired ${paired.browser.name}, at ${address}.`);
      return paired;
    } catch (error) {
      this.invitations.putBack(invitation);
      throw error;
    }
  }
}

import { hasCode, LOCKED, toFailure } from "../base/errors.ts";
import type {
  Control,
  Driver,
  DriverContext,
  MemberDescription,
  MemberNews,
  OpenDriver,
  PinnedMember,
} from "./driver.ts";
import type { Occurrence } from "./entity.ts";
import { idOf, memberControl, type MemberState } from "./member-control.ts";
import { labelFromName, segmentsOf, uniqueKeys } from "./names.ts";

export const PINNED_GROUP = "Pinned";

/** The members that the person has pinned in the inspector. A method with arguments needs a form, and is left out. */
export const pinsDriver: Driver = {
  name: "pin",
  targets: ({ pins }) => pins.map(idOf),
  open: (context) => OpenPins.open(context),
};

const isButton = (method: MemberDescription): boolean => method.signatures.length === 0;

interface Pin extends MemberState {
  readonly key: string;
}

class OpenPins implements OpenDriver {
  readonly #pins: readonly Pin[];
  #propertyWatch = new AbortController();

  static async open(context: DriverContext): Promise<OpenPins> {
    await context.connect();
    const open = new OpenPins(context);
    context.onClose(() => open.#propertyWatch.abort());
    await open.#describe();
    // To watch a secure method sends only the handshake, which tells whether it is locked.
    const secureButtons = open
      .#ofKind("method")
      .filter(({ description }) => description?.secure && isButton(description));
    await open.#watch([...open.#ofKind("signal"), ...secureButtons], context.signal);
    await open.#readProperties();
    return open;
  }

  private constructor(private readonly context: DriverContext) {
    const pathOf = (pin: PinnedMember) => [...segmentsOf(pin.path), ...pin.interface.split("."), pin.name];
    this.#pins = [...uniqueKeys(context.pins, pathOf)].map(([address, key]) => ({ key, address }));
  }

  controls(): Control[] {
    return this.#pins.flatMap((pin) => this.#controlOf(pin) ?? []);
  }

  followHidden(): Promise<void> {
    return this.#readProperties();
  }

  /** A member that the device no longer has does not hide the others. */
  async #describe(): Promise<void> {
    for (const pin of this.#pins) {
      try {
        pin.description = await this.context.members.describe(pin.address);
      } catch (error) {
        if (!hasCode(error, "unsupported", "remote-error", "malformed", ...LOCKED)) throw error;
        pin.problem = toFailure(error);
      }
    }
  }

  #ofKind(kind: PinnedMember["kind"]): Pin[] {
    return this.#pins.filter(({ address, description }) => address.kind === kind && description);
  }

  /** A new watch starts by reading them all, and so also shows what a write or a call has changed. */
  #readProperties(): Promise<void> {
    this.#propertyWatch.abort();
    if (this.context.signal.aborted) return Promise.resolve();
    this.#propertyWatch = new AbortController();
    const isReadable = ({ description, problem }: Pin): boolean =>
      description?.access !== "write" && !(problem && LOCKED.includes(problem.code));
    const shown = this.#ofKind("property").filter(({ address }) => !this.context.isHidden(address));
    return this.#watch(shown.filter(isReadable), this.#propertyWatch.signal);
  }

  /** Secure members have a watch of their own, so that a missing passcode holds up no others. */
  async #watch(pins: readonly Pin[], signal: AbortSignal): Promise<void> {
    for (const secure of [false, true]) {
      const some = pins.filter(({ description }) => description?.secure === secure);
      if (some.length > 0) await this.#watchTogether(some, signal);
    }
  }

  /** Resolves when each property among them has been read, or the watch is over. */
  #watchTogether(pins: readonly Pin[], signal: AbortSignal): Promise<void> {
    const byId = new Map(pins.map((pin) => [idOf(pin.address), pin]));
    const unread = new Set(pins.filter(({ address }) => address.kind === "property"));
    return new Promise((resolve) => {
      const resolveIfRead = (): void => {
        if (unread.size === 0) resolve();
      };
      const observed = (news: MemberNews): void => {
        const pin = byId.get(idOf(news));
        if (!pin) return;
        this.#note(pin, news);
        unread.delete(pin);
        resolveIfRead();
      };
      const members = pins.map((pin) => pin.address);
      void this.context.members
        .watch(members, { started: resolveIfRead, observed }, signal)
        .catch((error: unknown) => this.#noteFailure(pins, error))
        .finally(resolve);
    });
  }

  #note(pin: Pin, news: MemberNews): void {
    if ("problem" in news) {
      pin.problem = { code: "remote-error", message: news.problem };
    } else if (news.kind === "signal") {
      const count = (pin.occurrence?.count ?? 0) + 1;
      pin.occurrence = { time: this.context.clock.wallTime(), count, args: news.value as Occurrence["args"] };
    } else {
      pin.value = news.value;
      pin.problem = undefined;
    }
    this.context.changed();
  }

  #noteFailure(pins: readonly Pin[], error: unknown): void {
    if (!hasCode(error, "authentication-failed", ...LOCKED)) {
      this.context.fail(error);
      return;
    }
    for (const pin of pins) pin.problem = toFailure(error);
    this.context.changed();
  }

  #controlOf(pin: Pin): Control | undefined {
    const { key, address, description } = pin;
    const { members } = this.context;
    if (address.kind === "method" && description && !isButton(description)) return undefined;
    return memberControl(key, pin, {
      label: labelFromName(address.name),
      group: PINNED_GROUP,
      set: (value) => this.#andRead(members.set(address, value)),
      call: () => this.#andRead(members.call(address)),
    });
  }

  async #andRead(request: Promise<unknown>): Promise<void> {
    await request;
    await this.#readProperties();
  }
}

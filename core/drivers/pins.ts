import { hasCode, JoyneryError, LOCKED, toFailure, type Failure } from "../base/errors.ts";
import { fromJson, jsonFromText, type Json } from "../wire/json-values.ts";
import { button, event, number, text, toggle, type Source } from "./controls.ts";
import type {
  Control,
  Driver,
  DriverContext,
  MemberDescription,
  MemberNews,
  OpenDriver,
  PinnedMember,
} from "./driver.ts";
import type { EntityValue, Occurrence } from "./entity.ts";
import { labelFromName, segmentsOf, uniqueKeys } from "./names.ts";

export const PINNED_GROUP = "Pinned";
const SMALL_INTEGERS = ["y", "n", "q", "i", "u"];

/** The members that the person has pinned in the inspector. A method with arguments needs a form, and is left out. */
export const pinsDriver: Driver = {
  name: "pin",
  targets: ({ pins }) => pins.map(idOf),
  open: (context) => OpenPins.open(context),
};

const idOf = (pin: PinnedMember): string => [pin.path, pin.interface, pin.kind, pin.name].join(" ");

const isButton = (method: MemberDescription): boolean => method.signatures.length === 0;

interface Pin {
  readonly key: string;
  readonly member: PinnedMember;
  description?: MemberDescription;
  value?: Json;
  occurrence?: Occurrence;
  problem?: Failure;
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
    this.#pins = [...uniqueKeys(context.pins, pathOf)].map(([member, key]) => ({ key, member }));
  }

  controls(): Control[] {
    return this.#pins.flatMap((pin) => this.#controlOf(pin) ?? []);
  }

  /** A member that the device no longer has does not hide the others. */
  async #describe(): Promise<void> {
    for (const pin of this.#pins) {
      try {
        pin.description = await this.context.members.describe(pin.member);
      } catch (error) {
        if (!hasCode(error, "unsupported", "remote-error", "malformed", ...LOCKED)) throw error;
        pin.problem = toFailure(error);
      }
    }
  }

  #ofKind(kind: PinnedMember["kind"]): Pin[] {
    return this.#pins.filter(({ member, description }) => member.kind === kind && description);
  }

  /** A new watch starts by reading them all, and so also shows what a write or a call has changed. */
  #readProperties(): Promise<void> {
    this.#propertyWatch.abort();
    if (this.context.signal.aborted) return Promise.resolve();
    this.#propertyWatch = new AbortController();
    const isReadable = ({ description, problem }: Pin): boolean =>
      description?.access !== "write" && !(problem && LOCKED.includes(problem.code));
    return this.#watch(this.#ofKind("property").filter(isReadable), this.#propertyWatch.signal);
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
    const byId = new Map(pins.map((pin) => [idOf(pin.member), pin]));
    const unread = new Set(pins.filter(({ member }) => member.kind === "property"));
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
      const members = pins.map((pin) => pin.member);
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
    const { key, member, description, problem } = pin;
    const look = { label: labelFromName(member.name), group: PINNED_GROUP };
    if (member.kind === "signal") return event(key, { ...look, value: { value: pin.occurrence, problem } });
    if (member.kind === "method") {
      if (description && !isButton(description)) return undefined;
      const press = () => this.#andRead(this.context.members.call(member));
      return button(key, { ...look, problem, press });
    }

    const { value } = pin;
    const [signature = ""] = description?.signatures ?? [];
    if (signature === "b") {
      return toggle(key, {
        ...look,
        value: this.#sourceOf(pin, typeof value === "boolean" ? value : undefined),
      });
    }
    if (signature === "d" || SMALL_INTEGERS.includes(signature)) {
      const source = this.#sourceOf(pin, typeof value === "number" ? value : undefined);
      return number(key, { ...look, value: source, step: signature === "d" ? undefined : 1 });
    }
    const shown = value === undefined || typeof value === "string" ? value : JSON.stringify(value);
    return text(key, { ...look, value: this.#sourceOf(pin, shown) });
  }

  #sourceOf<T extends EntityValue>({ member, description, problem }: Pin, value: T | undefined): Source<T> {
    const [signature = ""] = description?.signatures ?? [];
    const asJson = (wanted: T): Json =>
      typeof wanted === "string" ? jsonFromText(signature, wanted) : wanted;
    return {
      value,
      problem,
      writable: description?.access?.includes("write") ?? false,
      check: (wanted) => requireFit(signature, asJson(wanted)),
      write: (wanted) => this.#andRead(this.context.members.set(member, asJson(wanted))),
    };
  }

  async #andRead(request: Promise<unknown>): Promise<void> {
    await request;
    await this.#readProperties();
  }
}

function requireFit(signature: string, json: Json): void {
  try {
    fromJson(signature, json);
  } catch (error) {
    if (!hasCode(error, "invalid-value", "malformed")) throw error;
    throw new JoyneryError("invalid-value", `${error.message}, for the type ${signature}.`);
  }
}

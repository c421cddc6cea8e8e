import pLimit from "p-limit";
import type { Emitter } from "../../base/emitter.ts";
import type { SerialQueue } from "../../base/serial-queue.ts";
import type { Session } from "../../bus/session.ts";
import type { Clock } from "../../net/clock.ts";
import { parseOutline, type ObjectOutline } from "../../rpc/introspection.ts";
import { Introspectable } from "../../rpc/standard-interfaces.ts";
import { hasUnclosedTags } from "./damage.ts";
import type { PanelValue } from "./values.ts";

/** Four requests are about 900 bytes, and the smallest thin devices buffer 1,454. */
const MAX_CALLS_IN_FLIGHT = 4;

export interface LinkHooks {
  /** Comes before each secured call, as the clients that share a link may each have given a passcode. */
  authenticate(): Promise<unknown>;
  /** Puts an error into a person's words. */
  explain(error: unknown): unknown;
}

export interface ValueReading {
  readonly panelPath: string;
  /** The rest of the property's path, after the language. */
  readonly widgetPath: string;
  readonly value: PanelValue;
}

/** What all links to one device share. */
export interface SharedByLinks {
  readonly formQueue: SerialQueue;
  /** Keeps every view of a panel alike, in any language, even if the device signals nothing. */
  readonly valueRead: Emitter<ValueReading>;
}

/** A session on the control panel port. All of a device's open panels share one, and so its limit. */
export class PanelLink {
  constructor(
    readonly session: Session,
    readonly clock: Clock,
    private readonly hooks: LinkHooks,
    readonly shared: SharedByLinks,
    private readonly limit = pLimit(MAX_CALLS_IN_FLIGHT),
  ) {}

  /** The same link for one more user, whose check can stop each handshake by throwing. */
  checking(check: () => void): PanelLink {
    const authenticate = (): Promise<unknown> => {
      check();
      return this.hooks.authenticate();
    };
    return new PanelLink(this.session, this.clock, { ...this.hooks, authenticate }, this.shared, this.limit);
  }

  async call<T>(secured: boolean, request: () => Promise<T>): Promise<T> {
    try {
      if (secured) await this.hooks.authenticate();
      return await this.limit(request);
    } catch (error) {
      throw this.hooks.explain(error);
    }
  }

  /** Waits until nothing else in this controller uses a form of the device, which may hold one for all its lists. */
  withForms<T>(work: () => Promise<T>): Promise<T> {
    return this.shared.formQueue.run(work);
  }

  outline(path: string): Promise<ObjectOutline & { readonly isDamaged: boolean }> {
    const { methods } = this.session.proxy(path, Introspectable);
    return this.call(false, async () => {
      const { data } = await methods.Introspect();
      return { ...parseOutline(data), isDamaged: hasUnclosedTags(data) };
    });
  }
}

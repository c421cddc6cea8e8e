import { Emitter } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { RequestNameFlag, RequestNameReply, type DBus } from "../rpc/standard-interfaces.ts";
import type { Proxy } from "./proxy.ts";

export interface NameOptions {
  /** Waits in line while another application has the name, and again after being replaced. */
  queue?: boolean;
  /** Takes the name from an owner who allows that. */
  replace?: boolean;
  allowReplacement?: boolean;
}

/** An application's request for a well-known name. */
export class NameClaim {
  /** Emits true when this application gains the name, and false when it loses it. */
  readonly changed = new Emitter<boolean>();
  #isOwner = false;
  readonly #stopListening: () => void;

  /** @internal */
  static async request(dbus: Proxy<typeof DBus>, name: string, options: NameOptions): Promise<NameClaim> {
    const flags =
      (options.queue ? 0 : RequestNameFlag.doNotQueue) |
      (options.replace ? RequestNameFlag.replaceExisting : 0) |
      (options.allowReplacement ? RequestNameFlag.allowReplacement : 0);
    const claim = new NameClaim(dbus, name);
    try {
      const { code } = await dbus.methods.RequestName({ name, flags });
      if (code === RequestNameReply.exists) throw new JoyneryError("refused", `The name ${name} is taken.`);
      claim.#isOwner ||= code !== RequestNameReply.queued;
      return claim;
    } catch (error) {
      claim.#stopListening();
      throw error;
    }
  }

  private constructor(
    private readonly dbus: Proxy<typeof DBus>,
    readonly name: string,
  ) {
    const subscriptions = [
      dbus.on("NameAcquired", (args) => {
        if (args.name === name) this.#become(true);
      }),
      dbus.on("NameLost", (args) => {
        if (args.name === name) this.#become(false);
      }),
    ];
    this.#stopListening = () => subscriptions.forEach((unsubscribe) => unsubscribe());
  }

  get isOwner(): boolean {
    return this.#isOwner;
  }

  /** Gives up the name, or the place in line. */
  release(): Promise<void> {
    this.#stopListening();
    this.#isOwner = false;
    return ignoreFailure(this.dbus.methods.ReleaseName({ name: this.name }));
  }

  #become(isOwner: boolean): void {
    if (isOwner === this.#isOwner) return;
    this.#isOwner = isOwner;
    this.changed.emit(isOwner);
  }
}

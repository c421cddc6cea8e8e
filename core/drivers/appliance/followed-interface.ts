import { hasCode, unlessRefused, type Failure } from "../../base/errors.ts";
import type { Proxy } from "../../bus/proxy.ts";
import type { Interface } from "../../rpc/interface.ts";
import { fieldText } from "../../services/about/announcements.ts";
import type { Source } from "../controls.ts";
import type { DriverContext } from "../driver.ts";
import { FollowedObject } from "../followed-object.ts";
import type { Feature, Names, StandardMembers } from "./feature.ts";

/** One interface of one object of an appliance. If it cannot be read, only its own entities are unavailable. */
export class FollowedInterface {
  readonly object: FollowedObject;
  readonly isReadable: boolean;
  #names: Names = new Map();
  #namesEdition = "";
  #readingNames = Promise.resolve();

  constructor(
    private readonly proxy: Proxy<Interface>,
    readonly feature: Feature | undefined,
    private readonly context: DriverContext,
  ) {
    const changed = (): void => {
      context.changed();
      this.#updateNames();
    };
    this.object = new FollowedObject(proxy, { ...context, changed, fail: (error) => this.#fail(error) });
    const properties = Object.keys(proxy.declaration.properties ?? {}).filter((name) => name !== "Version");
    // This tells the object to follow them all.
    for (const name of properties) this.object.property(name);
    this.isReadable = properties.length > 0;
    if (this.isReadable) this.object.listen();
  }

  get members(): StandardMembers<Interface> {
    const { object, proxy, problem } = this;
    const property = (name: string): Source<unknown> => ({ ...object.property(name), problem });
    const members = { property, method: object.method, signal: object.signal, names: this.#names, proxy };
    // The proxy gives only values of the declared types.
    return members as unknown as StandardMembers<Interface>;
  }

  get problem(): Failure | undefined {
    const error = this.object.lastRead?.error;
    if (!isOwnFault(error)) return undefined;
    const message = `Part of the state of ${this.context.deviceName()} cannot be read.`;
    return { code: error.code, message, detail: `${this.proxy.declaration.name}: ${error.message}` };
  }

  /** It never rejects. */
  async read(): Promise<void> {
    await this.object.read().catch((error: unknown) => this.#fail(error));
    await this.#readingNames;
  }

  #fail(error: unknown): void {
    if (isOwnFault(error)) this.context.changed();
    else this.context.fail(error);
  }

  #updateNames(): void {
    const edition = this.feature?.names?.edition(this.members) ?? "";
    if (edition === this.#namesEdition) return;
    this.#namesEdition = edition;
    this.#readingNames = this.#readingNames.then(() => this.#readNames(edition));
  }

  /** Codes are shown as numbers if this fails. */
  async #readNames(edition: string): Promise<void> {
    const { context } = this;
    const names = this.feature?.names;
    if (!names || edition === "" || edition !== this.#namesEdition || context.signal.aborted) return;
    const languages = [
      context.language,
      context.language.replace(/-.*/, ""),
      fieldText(context.announcement.fields, "DefaultLanguage"),
    ];
    try {
      for (const language of new Set(languages)) {
        const found = await unlessRefused(names.read(this.members, language));
        if (!found) continue;
        this.#names = found;
        context.changed();
        return;
      }
    } catch (error) {
      // They are asked for again after the next read.
      this.#namesEdition = "";
      this.#fail(error);
    }
  }
}

/** Anything else, such as a lost session or a refused key, concerns the whole device. */
const isOwnFault = (error: unknown) =>
  hasCode(error, "remote-error", "timeout", "unexpected-reply", "malformed");

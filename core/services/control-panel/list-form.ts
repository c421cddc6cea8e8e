// A device has one form for a list, and its Confirm acts on whatever any controller prepared last.
// So the device's form is never left open while a person thinks. Each step prepares the record again,
// repeats the changes so far, and ends with Confirm or Cancel.
import { getOrCreate } from "../../base/collections.ts";
import { hasCode, JoyneryError, messageOf } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { PacedWriter } from "./paced-writer.ts";
import type { PanelLink } from "./panel-link.ts";
import type { WidgetClient } from "./widget-client.ts";
import type { ListEdit, ListRecord, PanelWidget, WidgetOf } from "./state.ts";
import { checkValue, encodeValue, type PanelValue, type ValueType } from "./values.ts";

/** Every step repeats them all. */
const MAX_CHANGES = 100;
const PREPARE_METHODS = { view: "View", update: "Update", delete: "Delete" } as const;

/** What a form needs from its panel. */
export interface FormHost {
  readonly link: PanelLink;
  readonly list: WidgetClient;
  clientAt(path: string): WidgetClient;
  /** The form's widgets as the device last described them, whoever had the form then. */
  latest(): PanelWidget[];
  show(widget: PanelWidget): void;
}

interface Change {
  readonly path: string;
  readonly type: ValueType;
  readonly value: PanelValue;
}

const refusal = (message: string): JoyneryError => new JoyneryError("unsupported", message);
export const formNotOpen = (): JoyneryError => refusal("That form is not open any more. Open it again.");

/** One person's work on one record of a list. */
export class ListForm {
  /** By path: what the person sees, and so what a Confirm must store. */
  #shown = new Map<string, PanelWidget>();
  #changes: readonly Change[] = [];
  #isConfirmed = false;
  readonly #writers = new Map<string, PacedWriter<Change>>();

  /** `record` is undefined for a new one. */
  constructor(
    private readonly host: FormHost,
    private readonly edit: ListEdit,
    private readonly record: ListRecord | undefined,
  ) {}

  /** `read` reads widgets from scratch, while the device shows this record. */
  load(read: () => Promise<unknown>): Promise<void> {
    return this.#step(async () => {
      await this.#repeat(this.#changes);
      await read();
      this.#showLatest();
    });
  }

  /** The device sees the value at once, so it can refuse it or adjust other fields. It stores nothing yet. */
  async set(field: WidgetOf<"property">, input: PanelValue): Promise<void> {
    if (!field.writable) {
      throw refusal(
        "That value is read-only at the moment. Another controller may have been using the list.",
      );
    }
    const { path, type } = field;
    const writer = getOrCreate(
      this.#writers,
      path,
      () => new PacedWriter(this.host.link.clock, (change: Change) => this.#try(change)),
    );
    await writer.write({ path, type, value: checkValue(field, input) });
  }

  /** Runs one of the form's actions, once. What it does to the fields is kept as changes. */
  act(request: () => Promise<unknown>): Promise<void> {
    return this.#step(async () => {
      await this.#repeat(this.#changes);
      await request();
      await this.#readFields();
      const effects = this.#differing().filter(({ writable }) => writable);
      this.#changes = [...this.#changes, ...effects];
      this.#showLatest();
    });
  }

  async confirm(): Promise<void> {
    if (this.edit === "view") return;
    await this.#step(async (before) => {
      await this.#repeat(this.#changes);
      await this.#readFields();
      this.#checkAsShown();
      await this.host.list.call("list", ({ methods }) => methods.Confirm());
      this.#isConfirmed = true;
      await this.#checkResult(before);
    });
  }

  #try(change: Change): Promise<void> {
    return this.#step(async () => {
      const earlier = this.#changes.at(-1)?.path === change.path ? this.#changes.slice(0, -1) : this.#changes;
      if (earlier.length >= MAX_CHANGES) {
        throw new JoyneryError(
          "too-large",
          `A form takes ${MAX_CHANGES} changes. Save it, and open it again.`,
        );
      }
      const changes = [...earlier, change];
      await this.#repeat(changes);
      await this.#readFields();
      this.#changes = changes;
      this.#showLatest();
    });
  }

  /** Has the device's form for as long as the work lasts. The work is given the list's records. */
  #step(work: (records: readonly ListRecord[]) => Promise<void>): Promise<void> {
    const { link, list } = this.host;
    const cancel = (): Promise<void> => ignoreFailure(list.call("list", ({ methods }) => methods.Cancel()));
    return link.withForms(async () => {
      if (this.#isConfirmed) throw formNotOpen();
      const records = await this.#readRecords();
      this.#checkRecord(records);
      await this.#prepare().catch(async (error: unknown) => {
        // After a refusal, a pending operation is another controller's. After silence it may be this one.
        if (!hasCode(error, "remote-error")) await cancel();
        throw error;
      });
      try {
        await work(records);
      } finally {
        if (!this.#isConfirmed) await cancel();
      }
    });
  }

  #prepare(): Promise<unknown> {
    const { edit, record } = this;
    return this.host.list.call("list", ({ methods }) =>
      edit === "add" || !record ? methods.Add() : methods[PREPARE_METHODS[edit]]({ recordID: record.id }),
    );
  }

  async #repeat(changes: readonly Change[]): Promise<void> {
    for (const { path, type, value } of changes) {
      await this.host
        .clientAt(path)
        .call("property", (proxy) => proxy.set("Value", encodeValue(type, value)));
    }
  }

  async #readRecords(): Promise<readonly ListRecord[]> {
    const { list } = this.host;
    await list.read();
    return list.state?.kind === "list" ? list.state.records : [];
  }

  async #readFields(): Promise<void> {
    const readable = [...this.#shown.values()].filter(({ kind }) => kind !== "unreadable");
    await Promise.all(readable.map(({ path }) => this.host.clientAt(path).read()));
  }

  #showLatest(): void {
    this.#shown = new Map(this.host.latest().map((widget) => [widget.path, widget]));
    for (const widget of this.#shown.values()) this.host.show(widget);
  }

  /** The fields that the device holds otherwise than the person sees them. */
  #differing(): WidgetOf<"property">[] {
    const fields = this.host.latest().filter((widget) => widget.kind === "property");
    return fields.filter(({ path, value, writable }) => {
      const shown = this.#shown.get(path);
      return shown?.kind === "property" && (shown.value !== value || shown.writable !== writable);
    });
  }

  /** Some devices number their records by position, so a number alone may come to mean another record. */
  #checkRecord(records: readonly ListRecord[]): void {
    const { record } = this;
    if (!record || records.some(({ id, label }) => id === record.id && label === record.label)) return;
    throw refusal(`"${record.label}" has been changed or deleted meanwhile. Look at the list again.`);
  }

  #checkAsShown(): void {
    const matters = ({ path, type, writable }: WidgetOf<"property">): boolean => {
      if (this.edit === "delete" || this.#changes.some((change) => change.path === path)) return true;
      const shown = this.#shown.get(path);
      const isReading = !writable && shown?.kind === "property" && !shown.writable;
      // A new record's time may start as the present one.
      return !isReading && !(this.edit === "add" && type === "time");
    };
    if (!this.#differing().some(matters)) return;
    this.#showLatest();
    throw refusal(
      "Nothing was changed: the device's form has other values than were shown. " +
        "Another controller may be using the list. Check the values, and try again.",
    );
  }

  /** Another controller can still take the form between the last reading and the Confirm. */
  async #checkResult(before: readonly ListRecord[]): Promise<void> {
    const confirmed = "The device confirmed the change, but";
    const after = await this.#readRecords().catch((cause: unknown) => {
      const message = `${confirmed} the list could not be read afterwards. ${messageOf(cause)}`;
      throw new JoyneryError("unexpected-reply", message, { cause });
    });
    if (this.#isAsExpected(before, after)) return;
    throw refusal(
      `${confirmed} the list is not as it should be. Another controller may have used it. Check it.`,
    );
  }

  #isAsExpected(before: readonly ListRecord[], after: readonly ListRecord[]): boolean {
    if (this.edit === "update") return after.length === before.length;
    if (this.edit === "add") return after.some(({ id }) => !before.some((each) => each.id === id));
    const namesakes = (records: readonly ListRecord[]): number =>
      records.filter(({ label }) => label === this.record?.label).length;
    return namesakes(after) < namesakes(before);
  }
}

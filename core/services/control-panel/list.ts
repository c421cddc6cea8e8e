import { serviceError } from "../common.ts";
import type { ListEdit, WidgetState } from "./state.ts";
import type { PanelValue } from "./values.ts";
import { BaseWidget, Container, textIn, type Property, type Text, type WidgetOptions } from "./widgets.ts";

const MAX_RECORDS = 64;
const HIGHEST_ID = 0xffff;

/** A record holds a value for each property of the form, by name. */
export type RecordValues = Readonly<Record<string, PanelValue>>;

export interface ListOptions extends WidgetOptions {
  /** The first records. */
  readonly records?: readonly RecordValues[];
  /** The line that stands for a record. It must not be empty. */
  recordLabel(record: RecordValues): Text;
  /** Called with a new or changed record before it is stored. Throw a `serviceError` to refuse it. */
  check?(record: RecordValues): void;
}

/** Records that controllers add, view, update and delete, through one form that they all share. */
export class List extends BaseWidget<ListOptions> {
  readonly kind = "list";
  readonly #records = new Map<number, RecordValues>();
  readonly #blank: RecordValues;
  #editing: { edit: ListEdit; id: number; controller: string } | undefined;
  #lastId = 0;

  constructor(
    name: string,
    options: ListOptions,
    private readonly fields: readonly Property[],
  ) {
    super(name, options, [new Container("form", { secured: options.secured }, fields)]);
    this.#blank = this.#formValues();
    for (const record of options.records ?? []) {
      this.#records.set(this.#newId(), { ...this.#blank, ...record });
    }
    this.cancel();
  }

  get records(): RecordValues[] {
    return [...this.#records.values()];
  }

  /** @internal */
  describe(language: string): WidgetState {
    const records = [...this.#records].map(([id, record]) => ({
      id,
      label: textIn(this.options.recordLabel(record), language),
    }));
    return { kind: this.kind, ...this.look(language), records };
  }

  /**
   * The form goes to whoever asks last, as nothing says that an earlier controller is still there.
   * @internal
   */
  prepare(controller: string, edit: ListEdit, recordId = 0): void {
    const record = edit === "add" ? this.#blank : this.#records.get(recordId);
    if (!record) throw serviceError("InvalidValue", `There is no record ${recordId}`);
    if (edit === "add" && this.#records.size >= MAX_RECORDS) {
      throw serviceError("MaxSizeExceeded", `The list holds at most ${MAX_RECORDS} records`);
    }
    this.#editing = { edit, id: recordId, controller };
    this.#fillForm(record, edit === "add" || edit === "update");
  }

  /** @internal */
  checkHolder(controller: string): void {
    if (this.#editing && this.#editing.controller !== controller) {
      throw serviceError("InvalidState", "Another controller is using the list");
    }
  }

  /** @internal */
  confirm(): void {
    if (!this.#editing) throw serviceError("InvalidState", "No record is being edited");
    const { edit, id } = this.#editing;
    if (edit === "delete") this.#records.delete(id);
    else if (edit !== "view") {
      const record = this.#formValues();
      this.options.check?.(record);
      this.#records.set(edit === "add" ? this.#newId() : id, record);
    }
    this.cancel();
    if (edit !== "view") this.changed.emit("value");
  }

  /** @internal */
  cancel(): void {
    this.#editing = undefined;
    this.#fillForm({}, false);
  }

  #formValues(): RecordValues {
    return Object.fromEntries(this.fields.map(({ name, value }) => [name, value]));
  }

  #fillForm(record: RecordValues, writable: boolean): void {
    for (const field of this.fields) {
      field.value = record[field.name] ?? field.value;
      field.update({ writable });
    }
  }

  #newId(): number {
    do this.#lastId = (this.#lastId % HIGHEST_ID) + 1;
    while (this.#records.has(this.#lastId));
    return this.#lastId;
  }
}

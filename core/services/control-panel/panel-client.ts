import { Emitter, type Unsubscribe } from "../../base/emitter.ts";
import { JoyneryError, messageOf, toFailure } from "../../base/errors.ts";
import type { ObjectOutline } from "../../rpc/introspection.ts";
import { DAMAGED_CONTENTS } from "./damage.ts";
import {
  isPathSegment,
  languageSegment,
  languageTag,
  NotificationAction,
  widgetVariant,
  type WidgetKind,
} from "./interfaces.ts";
import { MAX_DEPTH, MAX_WIDGETS } from "./limits.ts";
import { formNotOpen, ListForm, type FormHost } from "./list-form.ts";
import type { WriteOptions } from "./paced-writer.ts";
import type { PanelLink, ValueReading } from "./panel-link.ts";
import { WidgetClient } from "./widget-client.ts";
import type { ListEdit, PanelWidget, WidgetOf, WidgetState } from "./state.ts";
import type { PanelValue } from "./values.ts";

const BUTTON_METHODS = ["Action1", "Action2", "Action3"] as const;

const childrenOf = ({ children }: ObjectOutline): string[] => [...new Set(children)].filter(isPathSegment);
const lastSegment = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
const parentOf = (path: string): string => path.slice(0, path.lastIndexOf("/"));
const isBelow = (path: string, ancestor: string): boolean => path.startsWith(`${ancestor}/`);

/** Keeps the work in the set until it is over. */
function tracked(pending: Set<Promise<void>>, work: () => Promise<void>): Promise<void> {
  const outcome: Promise<void> = work().finally(() => pending.delete(outcome));
  pending.add(outcome);
  return outcome;
}

export async function languagesOf(link: PanelLink, path: string): Promise<string[]> {
  return childrenOf(await link.outline(path)).map(languageTag);
}

/** What introspection tells of a widget. It is known even if the widget is locked. */
export interface WidgetOutline {
  readonly kind: WidgetKind;
  readonly children: readonly string[];
}

/** A device's panel in one language, kept up to date until it is closed. */
export class PanelClient {
  /** By path. A child that is missing is still being read. */
  readonly widgets = new Map<string, PanelWidget>();
  readonly changed = new Emitter<PanelWidget>();
  /** The device closed the panel, or the session broke. */
  readonly ended = new Emitter<"dismissed" | "lost">();
  readonly root: string;
  /** Resolves when every widget has been read, or has failed. */
  readonly loaded: Promise<void>;
  /** Undefined while a widget is being looked at, and for one that is not understood. */
  readonly #clients = new Map<string, WidgetClient | undefined>();
  /** As `widgets`, but those of an open form too are as the device last described them. */
  readonly #latest = new Map<string, PanelWidget>();
  readonly #outlines = new Map<string, WidgetOutline>();
  /** By their lists' paths. */
  readonly #forms = new Map<string, ListForm>();
  readonly #writes = new Set<Promise<void>>();
  /** The requests to the device that are still pending, other than writes. */
  readonly #requests = new Set<Promise<void>>();
  readonly #subscriptions: Unsubscribe[];
  #isOpen = true;

  constructor(
    private readonly link: PanelLink,
    readonly path: string,
    readonly language: string,
  ) {
    this.root = `${path}/${languageSegment(language)}`;
    this.#subscriptions = [
      link.session.proxy(path, NotificationAction).on("Dismiss", () => this.ended.emit("dismissed")),
      link.session.ended.on(() => this.ended.emit("lost")),
      link.shared.valueRead.on((reading) => this.#adopt(reading)),
    ];
    this.loaded = this.#load(this.root);
  }

  get sessionEnded(): Pick<Emitter<unknown>, "on"> {
    return this.link.session.ended;
  }

  outlineOf(path: string): WidgetOutline | undefined {
    return this.#outlines.get(path);
  }

  /** Reads the widgets that are known again, but for those in lists' forms. */
  async refresh(): Promise<void> {
    const outsideForms = [...this.#clients].filter(([path]) => !this.#isInList(path));
    await Promise.all(outsideForms.map(async ([, client]) => client?.refresh()));
  }

  /** Resolves when the widgets whose changes the device has signalled so far have been read. */
  async signalledChangesRead(): Promise<void> {
    await Promise.all([...this.#clients.values()].map(async (client) => client?.refreshed));
  }

  /** Reads a widget and all in it again. */
  async reload(path: string): Promise<void> {
    if (!this.widgets.has(path)) return;
    const form = this.#formAround(path);
    await (form ? form.load(() => this.#load(path)) : this.#load(path));
  }

  set(path: string, value: PanelValue, options?: WriteOptions): Promise<void> {
    return tracked(this.#writes, async () => {
      const { widget, client } = this.#usable(path, "property");
      const form = this.#formFor(path);
      await (form ? form.set(widget, value) : client.set(value, options));
    });
  }

  run(path: string): Promise<void> {
    return this.#afterWrites(async () => {
      const { client } = this.#usable(path, "action");
      await this.#act(path, () => client.call("action", ({ methods }) => methods.Exec()));
    });
  }

  /** Buttons count from 0. */
  press(path: string, button: number): Promise<void> {
    return this.#afterWrites(async () => {
      const { widget, client } = this.#usable(path, "dialog");
      const method = button < widget.buttons.length ? BUTTON_METHODS[button] : undefined;
      if (!method) throw new JoyneryError("invalid-value", `The dialog has no button ${button + 1}.`);
      await this.#act(path, () => client.call("dialog", ({ methods }) => methods[method]()));
    });
  }

  /** Has the device fill the list's form, and reads that form. */
  openForm(path: string, edit: ListEdit, recordId = 0): Promise<void> {
    return tracked(this.#requests, async () => {
      const { widget, client } = this.#usable(path, "list");
      if (this.#listAround(path)) {
        throw new JoyneryError("unsupported", "Joynery cannot open a list inside another list's form.");
      }
      const record = edit === "add" ? undefined : widget.records.find(({ id }) => id === recordId);
      if (edit !== "add" && !record) {
        throw new JoyneryError("invalid-value", `There is no record ${recordId}.`);
      }
      const form = new ListForm(this.#formHost(path, client), edit, record);
      this.#forms.set(path, form);
      try {
        await form.load(() => Promise.all(widget.children.map((child) => this.#load(child))));
      } catch (error) {
        this.#dropForm(path, form);
        throw error;
      }
    });
  }

  /** Cancelling sends nothing, as the device holds nothing between the steps of a form. */
  async closeForm(path: string, how: "confirm" | "cancel"): Promise<void> {
    if (how === "cancel") {
      this.#forms.delete(path);
      return;
    }
    const form = this.#forms.get(path);
    if (!form) throw formNotOpen();
    await this.#afterWrites(() => form.confirm());
    this.#dropForm(path, form);
  }

  /** What was asked for before is finished first. */
  async close(): Promise<void> {
    this.#isOpen = false;
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    await Promise.allSettled([...this.#writes, ...this.#requests]);
    for (const client of this.#clients.values()) client?.close();
  }

  /** "Start" must not overtake the temperature that was set just before it, nor go without it. */
  #afterWrites(request: () => Promise<void>): Promise<void> {
    return tracked(this.#requests, async () => {
      await Promise.all(this.#writes).catch((cause: unknown) => {
        const message = `Nothing was done, because a change just before it failed. ${messageOf(cause)}`;
        throw new JoyneryError("invalid-value", message, { cause });
      });
      await request();
    });
  }

  async #act(path: string, request: () => Promise<unknown>): Promise<void> {
    const form = this.#formFor(path);
    await (form ? form.act(request) : request());
  }

  #listAround(path: string): PanelWidget | undefined {
    for (let above = parentOf(path); isBelow(above, this.path); above = parentOf(above)) {
      const widget = this.widgets.get(above);
      if (widget?.kind === "list") return widget;
    }
    return undefined;
  }

  /** Unlike `#listAround`, it also knows a list that has not been read. */
  #isInList(path: string): boolean {
    const parent = parentOf(path);
    if (!isBelow(parent, this.path)) return false;
    return this.#outlines.get(parent)?.kind === "list" || this.#isInList(parent);
  }

  /** A form's values belong to one person's record, and stay with that view. */
  #share(path: string, value: PanelValue): void {
    if (this.#isInList(path)) return;
    this.link.shared.valueRead.emit({
      panelPath: this.path,
      widgetPath: path.slice(this.root.length),
      value,
    });
  }

  #adopt({ panelPath, widgetPath, value }: ValueReading): void {
    if (panelPath === this.path) this.#clients.get(this.root + widgetPath)?.adopt(value);
  }

  #formAround(path: string): ListForm | undefined {
    return [...this.#forms].find(([list]) => isBelow(path, list))?.[1];
  }

  /** Undefined outside lists. While its form is closed here, a widget may be showing another controller's record. */
  #formFor(path: string): ListForm | undefined {
    const form = this.#formAround(path);
    const list = this.#listAround(path);
    if (form || !list) return form;
    const problem = `That control belongs to the form of the list ${list.name}.`;
    throw new JoyneryError("unsupported", `${problem} Add or update a record to use it.`);
  }

  #formHost(path: string, list: WidgetClient): FormHost {
    return {
      link: this.link,
      list,
      clientAt: (field) => {
        const client = this.#clients.get(field);
        if (!client) throw formNotOpen();
        return client;
      },
      latest: () => this.#latestBelow(path),
      show: (widget) => this.#show(widget),
    };
  }

  #latestBelow(path: string): PanelWidget[] {
    const children = this.#latest.get(path)?.children ?? [];
    return children.flatMap((child) => [this.#latest.get(child) ?? [], this.#latestBelow(child)].flat());
  }

  #dropForm(path: string, form: ListForm): void {
    if (this.#forms.get(path) === form) this.#forms.delete(path);
  }

  #usable<K extends PanelWidget["kind"]>(
    path: string,
    kind: K,
  ): { widget: WidgetOf<K>; client: WidgetClient } {
    const widget = this.widgets.get(path);
    const client = this.#clients.get(path);
    if (widget?.kind === "unreadable") throw new JoyneryError(widget.error.code, widget.error.message);
    if (widget?.kind !== kind || !client) {
      throw new JoyneryError("unsupported", `The panel has no ${kind} at ${path}.`);
    }
    for (let above = path; above !== this.path; above = parentOf(above)) {
      const each = this.widgets.get(above);
      if (each?.kind !== "unreadable" && each?.enabled === false) {
        throw new JoyneryError("unsupported", "That control is disabled at the moment.");
      }
    }
    return { widget: widget as WidgetOf<K>, client };
  }

  async #load(path: string): Promise<void> {
    const name = lastSegment(path === this.root ? this.path : path);
    const failed = (error: unknown): void =>
      this.#follow({ kind: "unreadable", path, name, children: [], error: toFailure(error) });
    try {
      const outline = await this.link.outline(path);
      if (!this.#isOpen) return;
      const variant = widgetVariant(outline.interfaces);
      const mayLackChildren = outline.isDamaged || !outline.children.every(isPathSegment);
      // An action may have lost the dialog that asks before it runs.
      if (variant ? variant.kind === "action" && mayLackChildren : outline.isDamaged) {
        throw new JoyneryError("unsupported", "The device's description of this control is damaged.");
      }
      if (!variant) throw new JoyneryError("unsupported", "It is no kind of control that Joynery knows.");
      const children = childrenOf(outline).map((child) => `${path}/${child}`);
      this.#reserve(children);
      this.#outlines.set(path, { kind: variant.kind, children });

      const lacksContents = mayLackChildren && (variant.kind === "container" || variant.kind === "list");
      const changed = (state: WidgetState, ownDamage: string | undefined): void => {
        const damage = lacksContents ? DAMAGED_CONTENTS : ownDamage;
        this.#follow({ ...state, path, name, children, ...(damage && { damage }) });
      };
      const valueRead = (value: PanelValue): void => this.#share(path, value);
      const client = new WidgetClient(this.link, { path, ...variant }, { changed, valueRead, failed });
      this.#clients.get(path)?.close();
      this.#clients.set(path, client);
      await Promise.all([client.refresh(), ...children.map((child) => this.#load(child))]);
    } catch (error) {
      failed(error);
    }
  }

  /** A device could describe a tree without end. */
  #reserve(paths: readonly string[]): void {
    const added = paths.filter((path) => !this.#clients.has(path));
    const depth = added[0]?.slice(this.root.length).split("/").length ?? 0;
    if (this.#clients.size + added.length > MAX_WIDGETS || depth > MAX_DEPTH) {
      throw new JoyneryError(
        "too-large",
        `A panel can have ${MAX_WIDGETS} widgets, ${MAX_DEPTH} levels deep.`,
      );
    }
    for (const path of added) this.#clients.set(path, undefined);
  }

  /** An open form shows its own record, while the device's goes from one record to another. */
  #follow(widget: PanelWidget): void {
    this.#latest.set(widget.path, widget);
    if (!this.#formAround(widget.path)) this.#show(widget);
  }

  #show(widget: PanelWidget): void {
    if (!this.#isOpen) return;
    this.widgets.set(widget.path, widget);
    this.changed.emit(widget);
  }
}

import { Emitter, type Unsubscribe } from "../../base/emitter.ts";
import { JoyneryError, toFailure } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { ObjectOutline } from "../../rpc/introspection.ts";
import {
  isPathSegment,
  languageSegment,
  languageTag,
  NotificationAction,
  widgetVariant,
} from "./interfaces.ts";
import type { PanelLink } from "./panel-link.ts";
import { RemoteWidget } from "./remote-widget.ts";
import type { ListEdit, PanelWidget, WidgetOf, WidgetState } from "./state.ts";
import type { PanelValue } from "./values.ts";

const MAX_WIDGETS = 1024;
const MAX_DEPTH = 16;
const BUTTON_METHODS = ["Action1", "Action2", "Action3"] as const;
const EDIT_METHODS = { view: "View", update: "Update", delete: "Delete" } as const;

const childrenOf = ({ children }: ObjectOutline): string[] => [...new Set(children)].filter(isPathSegment);
const lastSegment = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export async function languagesOf(link: PanelLink, path: string): Promise<string[]> {
  return childrenOf(await link.outline(path)).map(languageTag);
}

/** A device's panel in one language, kept up to date until it is closed. */
export class RemotePanel {
  /** By path. A child that is missing is still being read. */
  readonly widgets = new Map<string, PanelWidget>();
  readonly changed = new Emitter<PanelWidget>();
  /** The device closed the panel, or the session broke. */
  readonly ended = new Emitter<"dismissed" | "lost">();
  readonly root: string;
  /** Resolves when every widget has been read, or has failed. */
  readonly loaded: Promise<void>;
  /** Undefined while a widget is being looked at, and for one that is not understood. */
  readonly #remotes = new Map<string, RemoteWidget | undefined>();
  readonly #openForms = new Set<string>();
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
    ];
    this.loaded = this.#load(this.root);
  }

  /** Reads a widget and all in it again. */
  async reload(path: string): Promise<void> {
    if (this.widgets.has(path)) await this.#load(path);
  }

  async set(path: string, value: PanelValue): Promise<void> {
    await this.#usable(path, "property").remote.set(value);
  }

  async run(path: string): Promise<void> {
    await this.#drained();
    await this.#usable(path, "action").remote.call("action", ({ methods }) => methods.Exec());
  }

  /** Buttons count from 0. */
  async press(path: string, button: number): Promise<void> {
    await this.#drained();
    const { widget, remote } = this.#usable(path, "dialog");
    const method = button < widget.buttons.length ? BUTTON_METHODS[button] : undefined;
    if (!method) throw new JoyneryError("invalid-value", `The dialog has no button ${button + 1}.`);
    await remote.call("dialog", ({ methods }) => methods[method]());
  }

  /** Has the device fill the list's form, and reads that form. */
  async openForm(path: string, edit: ListEdit, recordID = 0): Promise<void> {
    const { widget, remote } = this.#usable(path, "list");
    await remote.call("list", ({ methods }) =>
      edit === "add" ? methods.Add() : methods[EDIT_METHODS[edit]]({ recordID }),
    );
    this.#openForms.add(path);
    await Promise.all(widget.children.map((child) => this.#load(child)));
  }

  async closeForm(path: string, how: "confirm" | "cancel"): Promise<void> {
    await this.#drained();
    const remote = this.#remotes.get(path);
    if (!remote || !this.#openForms.has(path)) return;
    await remote.call("list", ({ methods }) => (how === "confirm" ? methods.Confirm() : methods.Cancel()));
    this.#openForms.delete(path);
    if (how === "confirm") await remote.refresh();
  }

  /** Values that are still waiting are sent first. */
  async close(): Promise<void> {
    this.#isOpen = false;
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    for (const remote of this.#remotes.values()) remote?.close();
    await this.#drained();
    await Promise.all([...this.#openForms].map((path) => ignoreFailure(this.closeForm(path, "cancel"))));
  }

  /** "Start" must not overtake the temperature that was set just before it. */
  async #drained(): Promise<void> {
    await Promise.all([...this.#remotes.values()].flatMap((remote) => remote?.writer.drained ?? []));
  }

  #usable<K extends PanelWidget["kind"]>(
    path: string,
    kind: K,
  ): { widget: WidgetOf<K>; remote: RemoteWidget } {
    const [widget, remote] = [this.widgets.get(path), this.#remotes.get(path)];
    if (widget?.kind === "unreadable") throw new JoyneryError(widget.error.code, widget.error.message);
    if (widget?.kind !== kind || !remote) {
      throw new JoyneryError("unsupported", `The panel has no ${kind} at ${path}.`);
    }
    for (let above = path; above !== this.path; above = above.slice(0, above.lastIndexOf("/"))) {
      const each = this.widgets.get(above);
      if (each?.kind !== "unreadable" && each?.enabled === false) {
        throw new JoyneryError("unsupported", "That control is disabled at the moment.");
      }
    }
    return { widget: widget as WidgetOf<K>, remote };
  }

  async #load(path: string): Promise<void> {
    const name = lastSegment(path === this.root ? this.path : path);
    const failed = (error: unknown): void =>
      this.#show({ kind: "unreadable", path, name, children: [], error: toFailure(error) });
    try {
      const outline = await this.link.outline(path);
      if (!this.#isOpen) return;
      const variant = widgetVariant(outline.interfaces);
      if (!variant) throw new JoyneryError("unsupported", "It is no kind of control that Joynery knows.");
      const children = childrenOf(outline).map((child) => `${path}/${child}`);
      this.#reserve(children);

      const changed = (state: WidgetState): void => this.#show({ ...state, path, name, children });
      const remote = new RemoteWidget(this.link, { path, ...variant }, { changed, failed });
      this.#remotes.get(path)?.close();
      this.#remotes.set(path, remote);
      await Promise.all([remote.refresh(), ...children.map((child) => this.#load(child))]);
    } catch (error) {
      failed(error);
    }
  }

  /** A device could describe a tree without end. */
  #reserve(paths: readonly string[]): void {
    const added = paths.filter((path) => !this.#remotes.has(path));
    const depth = added[0]?.slice(this.root.length).split("/").length ?? 0;
    if (this.#remotes.size + added.length > MAX_WIDGETS || depth > MAX_DEPTH) {
      throw new JoyneryError(
        "too-large",
        `A panel can have ${MAX_WIDGETS} widgets, ${MAX_DEPTH} levels deep.`,
      );
    }
    for (const path of added) this.#remotes.set(path, undefined);
  }

  #show(widget: PanelWidget): void {
    if (!this.#isOpen) return;
    this.widgets.set(widget.path, widget);
    this.changed.emit(widget);
  }
}

// Opens a device's panels for one command, and finds the widget that a person means.
import type { PanelWidget, WidgetOf } from "../../core/api/types.ts";
import { hasCode, JoyneryError, LOCKED } from "../../core/base/errors.ts";
import { preferredLanguages } from "../languages.ts";
import { showProgress } from "../terminal.ts";
import { unlocked, type DeviceContext } from "../with-api.ts";
import { descendants } from "./outline.ts";
import { openPanel, type PanelView } from "./panel-view.ts";

export interface PanelFlags {
  language?: string;
  panel?: string;
}

export interface Found<K extends PanelWidget["kind"]> {
  readonly panel: PanelView;
  readonly widget: WidgetOf<K>;
}

async function chosenPaths({ api, id, name }: DeviceContext, wanted: string | undefined): Promise<string[]> {
  if (wanted?.startsWith("/")) return [wanted];
  const entries = await api.panels.list({ id });
  const chosen = entries.filter(({ path }) => !wanted || path.endsWith(`/${wanted}`));
  if (chosen.length > 0 || !wanted) return chosen.map(({ path }) => path);
  const names = entries.map((entry) => `${entry.unit}/${entry.name}`).join(", ") || "none";
  throw new JoyneryError("unsupported", `${name} has no panel "${wanted}". It has: ${names}.`);
}

/** The passcode is used only if a widget wants it, because a device without one could not check it. */
export async function withPanels<T>(
  context: DeviceContext,
  flags: PanelFlags,
  work: (panels: readonly PanelView[]) => Promise<T>,
): Promise<T> {
  const { api, id, name } = context;
  const paths = await chosenPaths(context, flags.panel);
  const request = { id, language: flags.language, preferred: preferredLanguages() };

  async function openAndWork({ mayStayLocked }: { mayStayLocked: boolean }): Promise<T> {
    const done = new AbortController();
    try {
      const panels = await Promise.all(
        paths.map((path) => openPanel(api, { ...request, path }, done.signal)),
      );
      if (!mayStayLocked) failIfLocked(panels);
      return await work(panels);
    } finally {
      done.abort();
    }
  }

  showProgress(`Reading ${name}…`);
  try {
    return await openAndWork({ mayStayLocked: !process.env.JOYNERY_PASSCODE });
  } catch (error) {
    if (!hasCode(error, ...LOCKED) || error.code === "wrong-passcode") throw error;
    return unlocked(context, () => openAndWork({ mayStayLocked: false }));
  }
}

function failIfLocked(panels: readonly PanelView[]): void {
  for (const widget of panels.flatMap((panel) => [...panel.widgets.values()])) {
    if (widget.kind === "unreadable" && LOCKED.includes(widget.error.code)) {
      throw new JoyneryError(widget.error.code, widget.error.message);
    }
  }
}

/** By its name, the end of its path with or without the language, or else its label. */
export function findWidget<K extends PanelWidget["kind"]>(
  panels: readonly PanelView[],
  query: string,
  kinds: readonly K[],
): Found<K> {
  const all = panels.flatMap((panel) => descendants(panel, panel.root).map((widget) => ({ panel, widget })));
  const tail = query.startsWith("/") ? query : `/${query}`;
  const named = all.filter(({ panel, widget }) =>
    [widget.path, plainPath(panel, widget)].some((path) => path.endsWith(tail)),
  );
  const labelled = all.filter(
    ({ widget }) => widget.kind !== "unreadable" && isSameText(widget.label, query),
  );
  const candidates = named.length > 0 ? named : labelled;
  const fitting = candidates.filter(({ widget }) => (kinds as readonly string[]).includes(widget.kind));
  if (fitting.length === 1) return fitting[0] as Found<K>;
  if (fitting.length > 1) {
    const paths = fitting.map(({ panel, widget }) => plainPath(panel, widget)).join(", ");
    throw new JoyneryError(
      "invalid-value",
      `"${query}" could be any of these; give more of its path: ${paths}.`,
    );
  }
  const other = candidates[0]?.widget;
  if (other?.kind === "unreadable") throw new JoyneryError(other.error.code, other.error.message);
  const wanted = kinds.join(" or ");
  if (other) {
    throw new JoyneryError("invalid-value", `"${query}" is of the kind ${other.kind}, not ${wanted}.`);
  }
  failIfLocked(panels);
  throw new JoyneryError(
    "invalid-value",
    `There is no ${wanted} "${query}". "joynery panel show" lists them.`,
  );
}

const plainPath = (panel: PanelView, { path }: PanelWidget): string =>
  panel.path + path.slice(panel.root.length);

export const isSameText = (a: string, b: string): boolean =>
  b !== "" && a.trim().localeCompare(b.trim(), undefined, { sensitivity: "accent" }) === 0;

import { createContext, useCallback, useContext, useEffect, useId, useMemo, useState } from "react";
import type { DeviceSummary, Failure, PanelValue, PanelWidget } from "../../core/api/types.ts";
import { api, LANGUAGES } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { closeView, followPanel, resetView, useViewState, widgetAddress } from "../stores/panels.ts";

const RECONNECT_MS = 2_000;

/** What the person does to the widget at a path. */
export interface WidgetCommands {
  set(path: string, value: PanelValue): Promise<void>;
  run(path: string): Promise<void>;
  /** A dialog's buttons count from 0. */
  press(path: string, button: number): Promise<void>;
}

/** An open panel, or a device's entities, as the widgets know it. */
export interface View {
  /** Its place in the store of panels. */
  readonly key: string;
  readonly device: DeviceSummary;
  readonly commands: WidgetCommands;
  readonly error: Failure | undefined;
  reopen(): void;
}

export const ViewContext = createContext<View | undefined>(undefined);

/** Keeps a panel open while the component is there. Without that language it comes in the person's. */
export function usePanelView(device: DeviceSummary, path: string, language: string | undefined): View {
  const key = useId();
  const [attempt, setAttempt] = useState(0);
  const reopen = useCallback(() => setAttempt((count) => count + 1), []);
  useEffect(() => resetView(key, language), [key, device.id, path, language, attempt]);
  useEffect(() => () => closeView(key), [key]);

  const preferred = language === undefined ? LANGUAGES : [language, ...LANGUAGES];
  const subscription = useSubscription(
    api.panels.watch,
    { id: device.id, path, preferred },
    { revision: attempt, onEvent: (change) => followPanel(key, change) },
  );
  const error = subscription.isLoading ? undefined : subscription.error;
  const isLost = error?.code === "disconnected";
  useEffect(() => {
    if (!isLost) return;
    const timer = setTimeout(reopen, RECONNECT_MS);
    return () => clearTimeout(timer);
  }, [isLost, reopen]);
  return useMemo(
    () => ({ key, device, commands: panelCommands(key), error, reopen }),
    [key, device, error, reopen],
  );
}

function panelCommands(view: string): WidgetCommands {
  return {
    set: (path, value) => api.panels.set({ ...widgetAddress(view, path), value }),
    run: (path) => api.panels.run(widgetAddress(view, path)),
    press: (path, button) => api.panels.press({ ...widgetAddress(view, path), button }),
  };
}

export function useView(): View {
  const view = useContext(ViewContext);
  if (!view) throw new Error("A widget is drawn only inside a ViewContext");
  return view;
}

/** Undefined while it is being read. */
export function useWidget(path: string | undefined): PanelWidget | undefined {
  return useViewState(useView().key, ({ widgets }) => (path === undefined ? undefined : widgets[path]));
}

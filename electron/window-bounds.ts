import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { app, screen, type BrowserWindow, type Rectangle } from "electron";
import * as z from "zod";
import { JsonFile } from "../core/base/json-file.ts";
import { messageOf } from "../core/base/errors.ts";
import type { Warn } from "../core/base/log.ts";

const FIRST_SIZE = { width: 1120, height: 760 };
/** Far beyond any desktop, and within what Electron takes. */
const MAX_PIXELS = 1_000_000;

const position = z.int().min(-MAX_PIXELS).max(MAX_PIXELS);
const size = z.int().positive().max(MAX_PIXELS);
const schema = z.object({
  version: z.literal(1),
  bounds: z.object({ x: position, y: position, width: size, height: size }),
  isMaximized: z.boolean(),
});

interface RememberedBounds {
  /** Without a position, the window is centred. */
  readonly bounds: Partial<Rectangle>;
  /** Maximizes the window if it was left so, and notes where it is when it closes. */
  follow(window: BrowserWindow, isHidden: boolean): void;
  /** The app must not exit before this resolves. */
  saved(): Promise<unknown>;
}

export async function recallBounds(warn: Warn): Promise<RememberedBounds> {
  const file = new JsonFile({ path: join(app.getPath("userData"), "bounds.json"), schema, warn });
  const stored = await file.read().catch((error: unknown) => warn(messageOf(error)));
  const restored = stored && ontoScreen(stored.bounds);
  let saving: Promise<unknown> = Promise.resolve();
  return {
    bounds: restored ?? within(screen.getPrimaryDisplay().workArea, FIRST_SIZE),
    follow(window, isHidden) {
      // Maximizing would show a window that starts in the tray.
      let isShown = false;
      const onShown = (): void => {
        isShown = true;
        if (stored?.isMaximized) window.maximize();
      };
      if (isHidden) window.once("show", onShown);
      else onShown();
      // X11 places a new window by its title bar, but reports it without. Unmoved, it would creep down at each start.
      let opened: Rectangle | undefined;
      window.once("ready-to-show", () => {
        opened = window.getNormalBounds();
      });
      window.on("close", () => {
        if (!isShown) return;
        const now = window.getNormalBounds();
        const bounds = restored && isDeepStrictEqual(now, opened) ? restored : now;
        const isMaximized = window.isMaximized();
        saving = file.updateOrWarn(() => ({ version: 1, bounds, isMaximized }));
      });
    },
    saved: () => saving,
  };
}

const within = (area: Electron.Size, { width, height }: Electron.Size): Electron.Size => ({
  width: Math.min(width, area.width),
  height: Math.min(height, area.height),
});

/** The screen that it was on may be gone, or smaller. */
function ontoScreen(bounds: Rectangle): Rectangle {
  const area = screen.getDisplayMatching(bounds).workArea;
  const { width, height } = within(area, bounds);
  return {
    x: Math.min(Math.max(bounds.x, area.x), area.x + area.width - width),
    y: Math.min(Math.max(bounds.y, area.y), area.y + area.height - height),
    width,
    height,
  };
}

import type { DesktopShell } from "../../core/api/desktop.ts";

declare global {
  interface Window {
    /** Set by Electron's preload script. */
    joynery?: DesktopShell<File>;
  }
}

/** Undefined in a browser. */
export const shell = window.joynery;

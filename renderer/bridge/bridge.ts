import type { Bridge } from "../../core/app/contract.ts";
import { openSocketBridge } from "./socket-bridge.ts";

declare global {
  interface Window {
    /** Set by Electron's preload script. */
    joynery?: Bridge<File>;
  }
}

export const bridge = window.joynery ?? openSocketBridge();

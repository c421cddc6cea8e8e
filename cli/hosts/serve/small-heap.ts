import { setFlagsFromString } from "node:v8";

/**
 * V8 sizes its heap by the computer's memory, and after a burst, such as reading 200 devices, keeps twice what it needs
 * for good. These flags only make it collect sooner, and it reads them at each collection, so they can be set late.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--optimize-for-size");
}

import type { OpenWifi } from "../controller/wizard/wizard.ts";
import { isLoopbackOnly } from "../net/adapter-watcher.ts";
import { systemWifi } from "../wifi/system-wifi.ts";

/** Traffic that is kept on this computer leaves its Wi-Fi alone too. */
export const wifiFor = (interfaces: readonly string[] = []): OpenWifi | undefined =>
  isLoopbackOnly(interfaces) ? undefined : systemWifi;

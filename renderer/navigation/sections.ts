import type { PageName } from "../stores/devices.ts";

/** The page of the tab bar that this one is reached from, or is itself. Undefined stands for a device's page. */
export function sectionOf(page: PageName | undefined): PageName {
  if (page === undefined) return "devices";
  return page === "network" || page === "preferences" || page === "history" ? "more" : page;
}

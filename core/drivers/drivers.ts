import { applianceDriver } from "./appliance/driver.ts";
import { derivedDriver } from "./derived/driver.ts";
import type { Driver } from "./driver.ts";
import { fixedButtonsDriver } from "./fixed-buttons.ts";
import { lampDriver } from "./lamp.ts";
import { panelDriver } from "./panel.ts";
import { pinsDriver } from "./pins.ts";
import { speakerDriver } from "./speaker.ts";

/**
 * A device's entities come in this order, and of two equal keys the earlier driver's stays plain. So a new driver goes
 * before the panel's, as from there on the keys are the device's or the person's own.
 */
export const DRIVERS: readonly Driver[] = [
  lampDriver,
  speakerDriver,
  applianceDriver,
  panelDriver,
  pinsDriver,
  derivedDriver(() => DRIVERS),
  fixedButtonsDriver,
];

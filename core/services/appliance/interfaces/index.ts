import * as climate from "./climate.ts";
import * as cycles from "./cycles.ts";
import * as environment from "./environment.ts";
import * as general from "./general.ts";
import * as media from "./media.ts";

/** The interfaces of the Common Device Model, `org.alljoyn.SmartSpaces.*`, by the last part of their names. */
export const SmartSpaces = { ...climate, ...cycles, ...environment, ...general, ...media } as const;

export type SmartSpacesName = keyof typeof SmartSpaces;

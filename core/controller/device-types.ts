import { ALLPLAY } from "../services/allplay/allplay.ts";
import type { DeviceType } from "../services/device-type.ts";
import { LAMP } from "../services/lamp/lamp-client.ts";

export type TypeName = "lamp" | "allplay";

/** The kinds of device with interfaces of their own. docs/contributor/drivers.md shows how to add one. */
export const DEVICE_TYPES = {
  lamp: LAMP,
  allplay: ALLPLAY,
} satisfies Record<TypeName, DeviceType>;

type Types = typeof DEVICE_TYPES;
export type ViewOf<T extends TypeName> = Awaited<ReturnType<Types[T]["open"]>>["view"];
export type CommandOf<T extends TypeName> = Types[T]["command"]["_output"];

export const TYPE_NAMES = Object.keys(DEVICE_TYPES) as TypeName[];

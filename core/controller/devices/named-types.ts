import type { Advertised, DeviceType } from "../../services/device-type.ts";
import { DEVICE_TYPES } from "../device-types.ts";

/** A type of device that can be found by the name that it advertises. */
export type NamedType = DeviceType & { readonly advertised: Advertised };

export const NAMED_TYPES = Object.values<DeviceType>(DEVICE_TYPES).filter(
  (type): type is NamedType => type.advertised !== undefined,
);

import { BusError, hasCode } from "../base/errors.ts";

/** Every service interface has this property. */
export const VERSION = { Version: { type: "q", access: "read" } } as const;
export const VERSION_1 = { Version: { get: () => 1 } };

export const SERVICE_ERROR_PREFIX = "org.alljoyn.Error.";

export type ServiceErrorName =
  | "FeatureNotAvailable"
  | "InvalidProperty"
  | "InvalidState"
  | "InvalidValue"
  | "LanguageNotSupported"
  | "MaxSizeExceeded"
  | "MethodNotAllowed"
  | "OutOfRange"
  | "UpdateNotAllowed";

export function serviceError(name: ServiceErrorName, description: string): BusError {
  return new BusError(SERVICE_ERROR_PREFIX + name, description);
}

/** Tells the caller that a change could not be written, but not the path. The standard has no error for that. */
export function stored(change: Promise<void>): Promise<void> {
  return change.catch((error: unknown) => {
    if (!hasCode(error, "file-error")) throw error;
    throw new BusError(
      "org.joynery.Error.NotStored",
      "The device cannot store the change. Its disk may be full",
    );
  });
}

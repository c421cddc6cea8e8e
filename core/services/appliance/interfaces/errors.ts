// The errors of the Common Device Model, named as the reference library sends them.
import { BusError } from "../../../base/errors.ts";

const ERRORS = {
  InvalidValue: ["org.alljoyn.Error.InvalidValue", "Invalid value"],
  FeatureNotAvailable: ["org.alljoyn.Error.FeatureNotAvailable", "Feature not available"],
  LanguageNotSupported: ["org.alljoyn.Error.LanguageNotSupported", "Language not supported"],
  NotAcceptableDueToInternalState: [
    "org.alljoyn.SmartSpaces.Error.NotAcceptableDueToInternalState",
    "Not acceptable in this state",
  ],
  RemoteControlDisabled: ["org.alljoyn.SmartSpaces.Error.RemoteControlDisabled", "Remote control disabled"],
} as const;

export type ApplianceErrorName = keyof typeof ERRORS;

export function applianceError(name: ApplianceErrorName): BusError {
  const [fullName, description] = ERRORS[name];
  return new BusError(fullName, description);
}

// Why an appliance has refused something, in a person's words.
import { own } from "../../base/collections.ts";
import { BusError, JoyneryError, STATUS_ERROR, type Failure } from "../../base/errors.ts";

const REMOTE_CONTROL_OFF = "has its remote control switched off. Switch that on at the appliance itself.";
const BAD_VALUE = "does not accept that value.";

/**
 * By the end of an error's name, as the published texts spell its beginning in five ways. For a property, the reference
 * library sends a status instead.
 */
const REASONS: Readonly<Record<string, string>> = {
  RemoteControlDisabled: REMOTE_CONTROL_OFF,
  NotAcceptableDueToInternalState: "cannot do that in its present state.",
  FeatureNotAvailable: "does not have that feature.",
  LanguageNotSupported: "does not have that language.",
  InvalidValue: BAD_VALUE,
  ER_INVALID_DATA: BAD_VALUE,
  ER_BUS_PROPERTY_VALUE_NOT_SET: "did not take that value. It may not allow it in its present state.",
};

export function explainRefusal(error: unknown, deviceName: string): unknown {
  if (!(error instanceof BusError)) return error;
  const name = error.errorName === STATUS_ERROR ? error.description : error.errorName.replace(/.*\./, "");
  const reason = own(REASONS, name);
  return reason ? new JoyneryError(error.code, `${deviceName} ${reason}`, { cause: error }) : error;
}

export function remoteControlOff(deviceName: string): Failure {
  return { code: "unsupported", message: `${deviceName} ${REMOTE_CONTROL_OFF}` };
}

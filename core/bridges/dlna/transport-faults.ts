import { UpnpError } from "./upnp/device.ts";

/** AVTransport's own numbers and words. */
const FAULTS = {
  notAvailable: [701, "Transition not available"],
  locked: [705, "Transport is locked"],
  cannotSeek: [710, "Seek mode not supported"],
  illegalTarget: [711, "Illegal seek target"],
  illegalType: [714, "Illegal MIME-type"],
  notFound: [716, "Resource not found"],
} as const;

export function transportFault(name: keyof typeof FAULTS): UpnpError {
  const [code, message] = FAULTS[name];
  return new UpnpError(code, message);
}

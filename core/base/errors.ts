/** Stable names for what went wrong, grouped by the layer that raises them. */
export type ErrorCode =
  // wire
  | "malformed"
  | "invalid-value"
  | "too-large"
  // network and router
  | "unreachable"
  | "disconnected"
  | "refused"
  // calls
  | "timeout"
  | "cancelled"
  | "remote-error"
  | "unexpected-reply"
  // security
  | "passcode-required"
  | "logon-required"
  | "wrong-passcode"
  | "untrusted-certificate"
  | "authentication-failed"
  // files
  | "file-error"
  | "not-audio"
  | "unsupported-audio"
  | "invalid-panel"
  | "invalid-backup"
  | "passphrase-required"
  | "wrong-passphrase"
  // sound outputs
  | "no-sound"
  // controller
  | "unknown-device"
  | "ambiguous-device"
  | "device-offline"
  | "port-required"
  | "unsupported"
  | "speaker-taken"
  | "bad-request"
  | "not-allowed"
  | "internal";

/** What a person can mend, by giving a secret or their trust. */
export const LOCKED: readonly ErrorCode[] = [
  "passcode-required",
  "logon-required",
  "wrong-passcode",
  "untrusted-certificate",
];

/** The device did not answer, so it may be off or out of range. */
export const NO_ANSWER: readonly ErrorCode[] = ["timeout", "unreachable", "disconnected", "device-offline"];

export class JoyneryError extends Error {
  override name = "JoyneryError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export const STATUS_ERROR = "org.alljoyn.Bus.ErStatus";

/** An error reply. Proxies throw it; a method implementation throws it to send one. */
export class BusError extends JoyneryError {
  override name = "BusError";

  constructor(
    readonly errorName: string,
    readonly description = "",
    readonly status?: number,
  ) {
    super("remote-error", description ? `${errorName}: ${description}` : errorName);
  }
}

const STATUS_CODES = {
  ER_FAIL: 0x01,
  ER_INVALID_DATA: 0x15,
  ER_OPEN_FAILED: 0x18,
  ER_AUTH_FAIL: 0x1004,
  ER_BUS_UNKNOWN_INTERFACE: 0x9013,
  ER_BUS_NO_SUCH_PROPERTY: 0x9022,
  ER_BUS_SET_WRONG_SIGNATURE: 0x9023,
  ER_BUS_PROPERTY_ACCESS_DENIED: 0x9025,
} as const;

/** The generic error of the C++ library, which carries one of its status codes. */
export function statusError(status: keyof typeof STATUS_CODES): BusError {
  return new BusError(STATUS_ERROR, status, STATUS_CODES[status]);
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is JoyneryError {
  return error instanceof JoyneryError && codes.includes(error.code);
}

/** For something optional: resolves to undefined if the peer answers with an error. */
export async function unlessRefused<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasCode(error, "remote-error")) return undefined;
    throw error;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as plain data. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  /** The protocol's own words. */
  readonly detail?: string;
}

export function toFailure(error: unknown): Failure {
  if (!(error instanceof JoyneryError)) {
    return { code: "internal", message: "Something went wrong inside Joynery.", detail: messageOf(error) };
  }
  return {
    code: error.code,
    message: error.message,
    detail: error.cause ? messageOf(error.cause) : undefined,
  };
}

export function fromFailure({ code, message, detail }: Failure): JoyneryError {
  return new JoyneryError(code, message, detail === undefined ? undefined : { cause: new Error(detail) });
}

/** The `code` of a system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission was denied",
  EPERM: "permission was denied",
  ELOCKED: "another process keeps it locked",
  ENOSPC: "the disk is full",
  EDQUOT: "your share of the disk is full",
  EROFS: "the disk is read-only",
};

export function fileError(action: "read" | "write", path: string, cause: unknown): JoyneryError {
  const problem = FILE_PROBLEMS[systemCode(cause) ?? ""] ?? messageOf(cause);
  return new JoyneryError("file-error", `Cannot ${action} ${path}: ${problem}.`, { cause });
}

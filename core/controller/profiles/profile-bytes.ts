// The part of reading a profile that a client does itself. It loads no parser.
import { JoyneryError } from "../../base/errors.ts";

export const MAX_PROFILE_BYTES = 64 * 1024;

export const profileTooLarge = (title: string): JoyneryError =>
  new JoyneryError("too-large", `${title} is over 64 KiB, which is too large for a profile.`);

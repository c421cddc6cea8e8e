import * as z from "zod";
import { untilAborted } from "../../base/abort.ts";
import { operation } from "../declare.ts";
import { id, text } from "../schemas.ts";

const remember = z.boolean().optional();
/** For a device that wants a user name, and takes the passcode as that user's password. */
const user = text.optional();

/** A request that needs a passcode fails with `passcode-required`. The client gives one here, and asks again. */
export const security = {
  /** Proves the passcode now. It is kept until the controller closes, or stored with `remember`. */
  unlock: operation({ id, passcode: text, user, remember }, (args, { controller }) =>
    controller.authentication.unlock(args.id, args.passcode, args),
  ),

  /**
   * Has this client's secure work with the device prove this passcode, until the request's signal aborts. Nothing is
   * sent for work that is not secure. A wrong passcode fails that work, and no other client's.
   */
  offerPasscode: operation({ id, passcode: text, user }, async (args, { controller, client, signal }) => {
    const withdraw = controller.authentication.offerPasscode(args.id, args.passcode, {
      user: args.user,
      client,
    });
    // At once, so that the client's next request is free of it.
    signal.addEventListener("abort", withdraw);
    await untilAborted(signal);
  }),

  /** Accepts the certificate with this SHA-256 fingerprint, and from then on no other. */
  trustCertificate: operation({ id, fingerprint: text }, (args, { controller }) =>
    controller.authentication.trustCertificate(args.id, args.fingerprint),
  ),

  /** Fails for a device that has nothing secure. It starts no handshake. */
  require: operation({ id }, (args, { controller }) => controller.authentication.requireSecurity(args.id)),

  /** Gives the device a new passcode. */
  setPasscode: operation({ id, passcode: text, remember }, (args, { controller }) =>
    controller.config.setPasscode(args.id, args.passcode, args),
  ),

  /** Its keys go too, so the device asks again. It need not be online. */
  forgetPasscode: operation({ id }, (args, { controller }) =>
    controller.authentication.forgetPasscode(args.id),
  ),
};

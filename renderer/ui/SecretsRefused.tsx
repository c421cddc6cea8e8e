import { LockOpen } from "lucide-react";

/** Stands in for a field that takes a secret, in a paired browser whose connection is not encrypted. */
export function SecretsRefused() {
  return (
    <div className="callout warning">
      <LockOpen />
      <p className="grow">
        This connection is not encrypted, so passcodes and passwords cannot be entered here. Use the computer
        that runs Joynery, or give Joynery a certificate.
      </p>
    </div>
  );
}

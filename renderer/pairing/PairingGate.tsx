import type { ReactNode } from "react";
import { useAdmission } from "../api/admission.ts";
import { useConnection } from "../api/client.ts";
import { Spinner } from "../ui/Button.tsx";
import { ConnectionLost } from "../ui/ConnectionLost.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { PairScreen } from "./PairScreen.tsx";

/** Shows the app only to a browser that is let in. */
export function PairingGate({ children }: { children: ReactNode }) {
  const status = useAdmission(({ admission }) => admission?.status);
  const isLost = useConnection((connection) => connection.status === "lost");
  if (status === "owner" || status === "paired") return children;
  if (status) return <PairScreen isRevoked={status === "revoked"} />;
  return (
    <>
      {isLost && <ConnectionLost />}
      <main className="whole-window">
        <h1 className="visually-hidden">Joynery</h1>
        <Placeholder icon={<Spinner />} title="Connecting" />
      </main>
    </>
  );
}

import { useEffect } from "react";
import { useConnection } from "../api/client.ts";
import { showPage, useDevices } from "../stores/devices.ts";
import { showNotice } from "../stores/notices.ts";
import { Spinner } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";

/** A controller that has just started lists some devices only once they have answered. */
const PATIENCE_MS = 5_000;

/** For an address that names a device which is not in the list. */
export function MissingDevice() {
  const isConnected = useConnection(({ status }) => status === "connected");
  const isListed = useDevices((state) => state.isListed);
  useEffect(() => {
    if (!isConnected || !isListed) return;
    const timer = setTimeout(() => {
      showPage("home");
      showNotice("info", "Joynery does not know the device that this address names.");
    }, PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [isConnected, isListed]);
  return (
    <div className="whole-window">
      <h1 className="visually-hidden">Joynery</h1>
      <Placeholder icon={<Spinner />} title="Looking for the device" />
    </div>
  );
}

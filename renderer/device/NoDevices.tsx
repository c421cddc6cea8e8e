import { IS_OWNER } from "../api/admission.ts";
import { Doctor } from "../doctor/Doctor.tsx";
import { useDevices } from "../stores/devices.ts";
import { Spinner } from "../ui/Button.tsx";
import { ActionRow } from "../ui/Card.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { useIsLate } from "../ui/use-is-late.ts";
import { SwitchButton } from "../welcome/SwitchButton.tsx";

/** Devices with a router of their own have answered by then, and the doctor waits for the others. */
const PATIENCE_MS = 4_000;

export function NoDevices() {
  const isOffline = useDevices(
    ({ network }) => network?.scope === "network" && network.adapters.length === 0,
  );
  const isLate = useIsLate(PATIENCE_MS);

  if (IS_OWNER && (isLate || isOffline)) {
    const intro = (
      <>
        <h1>No devices yet</h1>
        <p className="muted">The search goes on. Meanwhile, Joynery looks for the reason.</p>
      </>
    );
    return (
      <div className="tab-panel doctor-page">
        <Doctor intro={intro}>
          <div className="card">
            <ActionRow title="No device at hand?" hint="The demo house has simulated ones of every kind.">
              <SwitchButton />
            </ActionRow>
          </div>
        </Doctor>
      </div>
    );
  }
  return (
    <div className="whole-window">
      <h1 className="visually-hidden">Joynery</h1>
      <Placeholder icon={<Spinner />} title="Looking for devices">
        Speakers, lamps and appliances that speak AllJoyn usually answer within seconds.
      </Placeholder>
    </div>
  );
}

import { Unplug } from "lucide-react";
import { PlayerBar } from "./audio/PlayerBar.tsx";
import { PlayerPage } from "./audio/PlayerPage.tsx";
import { useBridge } from "./bridge/socket-bridge.ts";
import { DevicePage } from "./device/DevicePage.tsx";
import { NoDevices } from "./device/NoDevices.tsx";
import { NetworkPage } from "./network/NetworkPage.tsx";
import { NotificationCentre } from "./notifications/NotificationCentre.tsx";
import { ImportDialog } from "./settings/ImportDialog.tsx";
import { Sidebar } from "./sidebar/Sidebar.tsx";
import { useDevice, useDevices } from "./stores/devices.ts";
import { useLaunch } from "./stores/launch.ts";
import { Notices } from "./ui/Notices.tsx";
import { Placeholder } from "./ui/Placeholder.tsx";
import { Welcome } from "./welcome/Welcome.tsx";
import { Wizard } from "./wizard/Wizard.tsx";

export function App() {
  const { state } = useLaunch();
  if (useBridge((state) => state.isLost)) {
    return (
      <main className="whole-window">
        <h1 className="visually-hidden">Joynery</h1>
        <Placeholder icon={<Unplug />} tone="absent" title="Joynery has stopped">
          Run <code>joynery serve</code> again, and open the address that it prints.
        </Placeholder>
      </main>
    );
  }
  if (state?.phase !== "running") return state && <Welcome state={state} />;
  return (
    <div className="app">
      <Sidebar />
      <main className="content">
        <Content />
      </main>
      <NotificationCentre />
      <Wizard />
      <ImportDialog />
      <Notices />
      <PlayerBar />
    </div>
  );
}

function Content() {
  const device = useDevice(useDevices((state) => state.selectedId));
  const page = useDevices((state) => state.page);
  if (page === "player") return <PlayerPage />;
  if (page === "network") return <NetworkPage />;
  return device ? <DevicePage key={device.id} device={device} /> : <NoDevices />;
}

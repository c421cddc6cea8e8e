import { IS_OWNER } from "./api/admission.ts";
import { useConnection } from "./api/client.ts";
import { PlayerBar } from "./audio/PlayerBar.tsx";
import { PlayerPage } from "./audio/PlayerPage.tsx";
import { DevicePage } from "./device/DevicePage.tsx";
import { MissingDevice } from "./device/MissingDevice.tsx";
import { HistoryPage } from "./history/HistoryPage.tsx";
import { HomePage } from "./home/HomePage.tsx";
import { MusicPage } from "./music/MusicPage.tsx";
import { MorePage } from "./navigation/MorePage.tsx";
import { TabBar } from "./navigation/TabBar.tsx";
import { useIsPhone } from "./navigation/use-is-phone.ts";
import { NetworkPage } from "./network/NetworkPage.tsx";
import { NotificationCentre } from "./notifications/NotificationCentre.tsx";
import { PreferencesPage } from "./preferences/PreferencesPage.tsx";
import { ImportDialog } from "./settings/ImportDialog.tsx";
import { DevicesPage } from "./sidebar/DevicesPage.tsx";
import { Sidebar } from "./sidebar/Sidebar.tsx";
import { useDevice, useDevices } from "./stores/devices.ts";
import { useLaunch } from "./stores/launch.ts";
import { ConnectionLost } from "./ui/ConnectionLost.tsx";
import { Notices } from "./ui/Notices.tsx";
import { Welcome } from "./welcome/Welcome.tsx";
import { Wizard } from "./wizard/Wizard.tsx";

export function App() {
  const isLost = useConnection(({ status }) => status === "lost");
  return (
    <>
      {isLost && <ConnectionLost />}
      <Screen />
    </>
  );
}

function Screen() {
  const { state, sessionCount } = useLaunch();
  const isPhone = useIsPhone();
  if (state?.phase !== "running") return state && <Welcome state={state} />;
  return (
    <div key={sessionCount} className={isPhone ? "app phone" : "app"}>
      {!isPhone && <Sidebar />}
      <main className="content">
        <Content />
      </main>
      <NotificationCentre />
      <Wizard />
      <ImportDialog />
      <Notices />
      <PlayerBar />
      {isPhone && <TabBar />}
    </div>
  );
}

function Content() {
  const selectedId = useDevices((state) => state.selectedId);
  const device = useDevice(selectedId);
  const page = useDevices((state) => state.page);
  if (page === "home") return <HomePage />;
  if (page === "devices") return <DevicesPage />;
  if (page === "music") return <MusicPage />;
  if (page === "player") return <PlayerPage />;
  if (page === "network") return IS_OWNER ? <NetworkPage /> : <MorePage />;
  if (page === "preferences") return <PreferencesPage />;
  if (page === "history") return <HistoryPage />;
  if (page === "more") return <MorePage />;
  return device ? <DevicePage key={device.id} device={device} /> : <MissingDevice key={selectedId} />;
}

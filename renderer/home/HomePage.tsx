import { House } from "lucide-react";
import { NoDevices } from "../device/NoDevices.tsx";
import { SceneBar } from "../scenes/SceneBar.tsx";
import { useDevices } from "../stores/devices.ts";
import { PageHeader, PageIcon } from "../ui/PageHeader.tsx";
import { counted } from "../ui/words.ts";
import { DeviceCard } from "./DeviceCard.tsx";

export function HomePage() {
  const devices = useDevices((state) => state.devices);
  if (devices.length === 0) return <NoDevices />;
  const icon = (
    <PageIcon>
      <House />
    </PageIcon>
  );
  return (
    <div className="page home">
      <PageHeader icon={icon} title="Home" subtitle={counted(devices.length, "device")} />
      <div className="tab-panel">
        <div className="column stack wide">
          <SceneBar />
          <ul className="home-cards">
            {devices.map((device) => (
              <DeviceCard key={device.id} device={device} />
            ))}
          </ul>
        </div>
      </div>
    </div>
  );
}

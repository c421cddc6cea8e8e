import { Boxes } from "lucide-react";
import { NoDevices } from "../device/NoDevices.tsx";
import { useIsPhone } from "../navigation/use-is-phone.ts";
import { useDevices } from "../stores/devices.ts";
import { PageHeader, PageIcon } from "../ui/PageHeader.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { counted } from "../ui/words.ts";
import { DeviceBrowser } from "./DeviceBrowser.tsx";
import { SearchAgain } from "./SearchAgain.tsx";

/** The list of devices, on a phone. A wide window has that in its sidebar. */
export function DevicesPage() {
  const devices = useDevices((state) => state.devices);
  if (!useIsPhone()) return devices.length > 0 ? <ChooseDevice /> : <NoDevices />;
  const onlineCount = devices.filter(({ online }) => online).length;
  return (
    <div className="page devices-page">
      <PageHeader
        icon={
          <PageIcon>
            <Boxes />
          </PageIcon>
        }
        title="Devices"
        subtitle={`${counted(devices.length, "device")}, ${onlineCount} online`}
        status={<SearchAgain />}
      />
      <DeviceBrowser />
    </div>
  );
}

function ChooseDevice() {
  return (
    <div className="whole-window">
      <h1 className="visually-hidden">Devices</h1>
      <Placeholder icon={<Boxes />} title="Choose a device">
        The sidebar lists all that Joynery has found.
      </Placeholder>
    </div>
  );
}

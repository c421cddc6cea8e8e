import {
  AudioLines,
  Braces,
  Gauge,
  Info,
  Lightbulb,
  Pin,
  Radio,
  ShieldAlert,
  SlidersHorizontal,
  Wifi,
  type LucideIcon,
} from "lucide-react";
import type { ComponentType } from "react";
import type { Capability, DeviceSummary } from "../../core/api/types.ts";
import { AboutTab } from "../about/AboutTab.tsx";
import { AllPlayTab } from "../allplay/AllPlayTab.tsx";
import { AudioTab } from "../audio/AudioTab.tsx";
import { InspectTab } from "../inspector/InspectTab.tsx";
import { PinnedTab } from "../inspector/PinnedTab.tsx";
import { LampTab } from "../lamp/LampTab.tsx";
import { ControlsTab } from "../panel/ControlsTab.tsx";
import { SettingsTab } from "../settings/SettingsTab.tsx";
import { useEditedLanguages } from "../stores/drafts.ts";
import { TabbedPage } from "../ui/TabbedPage.tsx";
import { makerAndModel } from "../ui/words.ts";
import { WifiTab } from "../wifi/WifiTab.tsx";
import { DeviceIcon } from "./DeviceIcon.tsx";
import { Offline } from "./Offline.tsx";

interface Tab {
  name: string;
  Icon: LucideIcon;
  needs?: Capability | "pins";
  Panel: ComponentType<{ device: DeviceSummary }>;
}

const TABS: readonly Tab[] = [
  { name: "Lamp", Icon: Lightbulb, needs: "lamp", Panel: LampTab },
  { name: "AllPlay", Icon: Radio, needs: "allplay", Panel: AllPlayTab },
  { name: "Controls", Icon: Gauge, needs: "controls", Panel: ControlsTab },
  { name: "Pinned", Icon: Pin, needs: "pins", Panel: PinnedTab },
  { name: "About", Icon: Info, Panel: AboutTab },
  { name: "Audio", Icon: AudioLines, needs: "audio", Panel: AudioTab },
  { name: "Wi-Fi", Icon: Wifi, needs: "onboarding", Panel: WifiTab },
  { name: "Settings", Icon: SlidersHorizontal, needs: "config", Panel: SettingsTab },
  { name: "Inspect", Icon: Braces, Panel: InspectTab },
];

const UNDERGOING = { restart: "Restarting…", "factory-reset": "Resetting…" };

export function DevicePage({ device }: { device: DeviceSummary }) {
  const tabs = TABS.filter(({ needs }) =>
    needs === "pins" ? device.pins?.length : !needs || device.capabilities.includes(needs),
  ).filter(({ name }) => name !== "About" || device.kind !== "bare");
  const isEdited = useEditedLanguages(device.id).length > 0;
  return (
    <TabbedPage
      id={device.id}
      icon={<DeviceIcon device={device} />}
      title={device.name}
      subtitle={device.kind === "bare" ? "An advertised name, without About" : makerAndModel(device)}
      status={<Status device={device} />}
      tabs={tabs.map(({ name, Icon, Panel }) => ({
        name,
        Icon,
        isUnsaved: name === "Settings" && isEdited,
        content: (
          <div className="column stack wide">
            {device.online ? <Panel key={device.busName} device={device} /> : <Offline device={device} />}
          </div>
        ),
      }))}
    />
  );
}

function Status({ device: { passcode, online, undergoing } }: { device: DeviceSummary }) {
  return (
    <>
      {passcode?.isFactory && (
        <span className="pill caution" title="It still has the factory passcode">
          <ShieldAlert />
          Factory passcode
        </span>
      )}
      <span className="pill">
        <span className={online ? "dot online" : "dot"} />
        {undergoing ? UNDERGOING[undergoing] : online ? "Online" : "Offline"}
      </span>
    </>
  );
}

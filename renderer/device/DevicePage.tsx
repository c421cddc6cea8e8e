import {
  AudioLines,
  Braces,
  Gauge,
  History,
  Info,
  Lightbulb,
  ListPlus,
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
import { IS_OWNER } from "../api/admission.ts";
import { AudioTab } from "../audio/AudioTab.tsx";
import { EntitiesTab, OtherEntitiesTab } from "../entities/EntitiesTab.tsx";
import { HistoryTab } from "../history/HistoryTab.tsx";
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
import { ReportButton } from "./ReportButton.tsx";
import { UNDERGOING } from "./undergoing.ts";

interface Tab {
  name: string;
  Icon: LucideIcon;
  isFor(device: DeviceSummary): boolean;
  Panel: ComponentType<{ device: DeviceSummary }>;
  worksOffline?: boolean;
}

const has = (capability: Capability) => (device: DeviceSummary) => device.capabilities.includes(capability);

/** The capabilities whose own tabs show the device's entities. */
const WITH_OWN_SCREEN: readonly Capability[] = ["lamp", "allplay", "controls", "audio"];

/** Those whose entities no such tab shows. */
const WITHOUT_OWN_SCREEN: readonly Capability[] = ["appliance", "custom"];

const hasAny = ({ capabilities }: DeviceSummary, wanted: readonly Capability[]): boolean =>
  capabilities.some((each) => wanted.includes(each));

const needsEntitiesTab = (device: DeviceSummary): boolean =>
  hasAny(device, ["entities"]) && !hasAny(device, WITH_OWN_SCREEN);

const needsOtherEntitiesTab = (device: DeviceSummary): boolean =>
  hasAny(device, WITH_OWN_SCREEN) && hasAny(device, WITHOUT_OWN_SCREEN);

/** A device opens on the first that it has. */
const TABS: readonly Tab[] = [
  { name: "Lamp", Icon: Lightbulb, isFor: has("lamp"), Panel: LampTab },
  { name: "AllPlay", Icon: Radio, isFor: has("allplay"), Panel: AllPlayTab },
  { name: "Controls", Icon: Gauge, isFor: has("controls"), Panel: ControlsTab },
  { name: "Pinned", Icon: Pin, isFor: ({ pins }) => Boolean(pins?.length), Panel: PinnedTab },
  { name: "Controls", Icon: Gauge, isFor: needsEntitiesTab, Panel: EntitiesTab },
  { name: "About", Icon: Info, isFor: ({ kind }) => kind !== "bare", Panel: AboutTab },
  { name: "Audio", Icon: AudioLines, isFor: has("audio"), Panel: AudioTab },
  { name: "Extras", Icon: ListPlus, isFor: needsOtherEntitiesTab, Panel: OtherEntitiesTab },
  { name: "Wi-Fi", Icon: Wifi, isFor: has("onboarding"), Panel: WifiTab },
  { name: "Settings", Icon: SlidersHorizontal, isFor: has("config"), Panel: SettingsTab },
  { name: "History", Icon: History, isFor: has("entities"), Panel: HistoryTab, worksOffline: true },
  { name: "Inspect", Icon: Braces, isFor: () => true, Panel: InspectTab },
];

export function DevicePage({ device }: { device: DeviceSummary }) {
  const tabs = TABS.filter(({ isFor }) => isFor(device));
  const isEdited = useEditedLanguages(device.id).length > 0;
  return (
    <TabbedPage
      id={device.id}
      icon={<DeviceIcon device={device} />}
      title={device.name}
      subtitle={device.kind === "bare" ? "An advertised name, without About" : makerAndModel(device)}
      status={
        <>
          <Status device={device} />
          {IS_OWNER && <ReportButton key={device.id} device={device} />}
        </>
      }
      tabs={tabs.map(({ name, Icon, Panel, worksOffline }) => ({
        name,
        Icon,
        isUnsaved: name === "Settings" && isEdited,
        content: (
          <div className="column stack wide">
            {device.online || worksOffline ? (
              <Panel key={device.busName} device={device} />
            ) : (
              <Offline device={device} />
            )}
          </div>
        ),
      }))}
    />
  );
}

function Status({ device: { passcode, online, undergoing } }: { device: DeviceSummary }) {
  const presence = online ? "Online" : "Offline";
  return (
    <>
      {passcode?.isFactory && (
        <span className="pill caution" title="It still has the factory passcode">
          <ShieldAlert />
          Factory passcode
        </span>
      )}
      <span className={online && !undergoing ? "pill is-usual" : "pill"}>
        <span className={online ? "dot online" : "dot"} />
        {undergoing ? UNDERGOING[undergoing] : presence}
      </span>
    </>
  );
}

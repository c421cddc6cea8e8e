import { Box, Lightbulb, Radio, Speaker } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { Capability, DeviceSummary } from "../../core/api/types.ts";
import { KindIcon } from "../appliance/icons.tsx";
import { useIcon } from "../stores/icons.ts";

/** For a device without an icon of its own. */
const FALLBACKS: Partial<Record<Capability, ReactNode>> = {
  audio: <Speaker />,
  lamp: <Lightbulb />,
  allplay: <Radio />,
};

function fallbackOf({ appliance, capabilities }: DeviceSummary): ReactNode {
  if (appliance) return <KindIcon kind={appliance} />;
  return capabilities.map((capability) => FALLBACKS[capability]).find(Boolean) ?? <Box />;
}

/** `stateIcon` shows more than the kind of device, such as an open lock. */
export function DeviceIcon({ device, stateIcon }: { device: DeviceSummary; stateIcon?: ReactNode }) {
  const url = useIcon(device);
  const [brokenUrl, setBrokenUrl] = useState<string>();
  const fallback = stateIcon ?? fallbackOf(device);
  return (
    <div className={device.online ? "device-icon" : "device-icon offline"}>
      {url && url !== brokenUrl ? <img src={url} alt="" onError={() => setBrokenUrl(url)} /> : fallback}
    </div>
  );
}

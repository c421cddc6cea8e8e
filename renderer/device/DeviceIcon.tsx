import { Box, Lightbulb, Radio, Speaker } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { Capability, DeviceSummary } from "../../core/api/types.ts";
import { useIcon } from "../stores/icons.ts";

/** For a device without an icon of its own. */
const FALLBACKS: Partial<Record<Capability, ReactNode>> = {
  audio: <Speaker />,
  lamp: <Lightbulb />,
  allplay: <Radio />,
};

export function DeviceIcon({ device }: { device: DeviceSummary }) {
  const url = useIcon(device);
  const [brokenUrl, setBrokenUrl] = useState<string>();
  const fallback = device.capabilities.map((capability) => FALLBACKS[capability]).find(Boolean) ?? <Box />;
  return (
    <div className={device.online ? "device-icon" : "device-icon offline"}>
      {url && url !== brokenUrl ? <img src={url} alt="" onError={() => setBrokenUrl(url)} /> : fallback}
    </div>
  );
}

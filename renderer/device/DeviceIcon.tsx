import { Box, Speaker } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary } from "../../core/app/contract.ts";
import { useIcon } from "../stores/icons.ts";

export function DeviceIcon({ device }: { device: DeviceSummary }) {
  const url = useIcon(device);
  const [brokenUrl, setBrokenUrl] = useState<string>();
  const fallback = device.abilities.includes("audio") ? <Speaker /> : <Box />;
  return (
    <div className={device.online ? "device-icon" : "device-icon offline"}>
      {url && url !== brokenUrl ? <img src={url} alt="" onError={() => setBrokenUrl(url)} /> : fallback}
    </div>
  );
}

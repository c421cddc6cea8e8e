import type { DeviceSummary } from "../../core/api/types.ts";
import { DeviceIcon } from "../device/DeviceIcon.tsx";
import { selectDevice } from "../stores/devices.ts";

export function DeviceCard({ device }: { device: DeviceSummary }) {
  return (
    <li className="card home-card">
      <DeviceIcon device={device} />
      <button type="button" className="strong" onClick={() => selectDevice(device.id)}>
        {device.name}
      </button>
    </li>
  );
}

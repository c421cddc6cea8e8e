import { House, Laptop, Menu as MenuIcon, Network, Settings, Unplug } from "lucide-react";
import { useId, type ReactNode } from "react";
import type { NetworkState } from "../../core/api/types.ts";
import { IS_OWNER } from "../api/admission.ts";
import { FailingMark } from "../bridges/FailingMark.tsx";
import { DoctorButton } from "../doctor/DoctorButton.tsx";
import { PreviewButton } from "../panel/PreviewButton.tsx";
import { showPage, togglePage, useDevices } from "../stores/devices.ts";
import { Button } from "../ui/Button.tsx";
import { Menu } from "../ui/Menu.tsx";
import { SwitchButton } from "../welcome/SwitchButton.tsx";
import { ThemeChoice } from "./ThemeChoice.tsx";

function describe({ adapters, scope }: NetworkState) {
  if (scope === "demo") return { icon: <House />, text: "Demo house" };
  if (scope === "computer") return { icon: <Laptop />, text: "This computer only" };
  if (adapters.length === 0) return { icon: <Unplug />, text: "No network" };
  return { icon: <Network />, text: `Searching ${adapters.join(", ")}` };
}

export function SidebarFooter() {
  return (
    <div className="sidebar-footer">
      {IS_OWNER ? <NetworkStatus /> : <span className="grow" />}
      <Menu label="Menu" icon={<MenuIcon />} mark={<FailingMark />}>
        <Button icon={<Settings />} onClick={() => showPage("preferences")}>
          Preferences
          <FailingMark />
        </Button>
        <DoctorButton />
        <PreviewButton />
        <SwitchButton />
        <ThemeChoice />
      </Menu>
    </div>
  );
}

/** Says where Joynery searches, and leads to the Network page. */
export function NetworkStatus({ children }: { children?: ReactNode }) {
  const network = useDevices((state) => state.network);
  const isNetworkShown = useDevices((state) => state.page === "network");
  const status = network && describe(network);
  const statusId = useId();
  return (
    <button
      type="button"
      className="network-status"
      aria-label="Network settings"
      aria-describedby={statusId}
      aria-pressed={isNetworkShown}
      onClick={() => togglePage("network")}
    >
      {status?.icon}
      <span className="grow">
        <span className="strong">Network</span>
        <span id={statusId} className="muted small one-line" title={status?.text}>
          {status?.text}
        </span>
      </span>
      {children}
    </button>
  );
}

import { ArrowLeft } from "lucide-react";
import { showPage, useDevices } from "../stores/devices.ts";
import { IconButton } from "../ui/Button.tsx";
import { leaveScreen } from "./history.ts";
import { sectionOf } from "./sections.ts";
import { useIsPhone } from "./use-is-phone.ts";

/** On a phone's inner pages. One that was added to the home screen may have no other way back. */
export function BackArrow() {
  const page = useDevices((state) => state.page);
  const section = sectionOf(page);
  if (!useIsPhone() || section === page) return null;
  return (
    <IconButton label="Back" className="back-arrow" onClick={() => leaveScreen(() => showPage(section))}>
      <ArrowLeft />
    </IconButton>
  );
}

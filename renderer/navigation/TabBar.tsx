import { Boxes, Ellipsis, House, Library, ListMusic } from "lucide-react";
import { FailingMark } from "../bridges/FailingMark.tsx";
import { showTab } from "../music/store.ts";
import { NotificationCount, useBellLabel } from "../notifications/Bell.tsx";
import { showPage, useDevices, type PageName } from "../stores/devices.ts";
import { showCentre } from "../stores/notifications.ts";
import { sectionOf } from "./sections.ts";

const LINKS = [
  { page: "home", label: "Home", Icon: House },
  { page: "devices", label: "Devices", Icon: Boxes },
  { page: "music", label: "Music", Icon: Library },
  { page: "player", label: "Player", Icon: ListMusic },
  { page: "more", label: "More", Icon: Ellipsis },
] as const;

/** A phone's navigation. A tap on the section that is shown returns to its first screen. */
export function TabBar() {
  const shown = useDevices(({ page }) => sectionOf(page));
  const bellLabel = useBellLabel();
  const open = (page: PageName) => {
    showCentre(false);
    if (page === "music" && shown === "music") showTab();
    showPage(page);
  };
  return (
    <nav className="tab-bar" aria-label="Pages">
      {LINKS.map(({ page, label, Icon }) => (
        <button
          key={page}
          type="button"
          aria-label={label}
          aria-description={page === "more" ? bellLabel : undefined}
          aria-current={page === shown ? "page" : undefined}
          onClick={() => open(page)}
        >
          <span className="tab-bar-icon">
            <Icon />
            {page === "more" && <NotificationCount />}
            {page === "more" && <FailingMark />}
          </span>
          {label}
        </button>
      ))}
    </nav>
  );
}

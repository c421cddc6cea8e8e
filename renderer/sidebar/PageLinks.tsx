import { House, Library, ListMusic } from "lucide-react";
import { showPage, useDevices } from "../stores/devices.ts";

const LINKS = [
  { page: "home", label: "Home", Icon: House },
  { page: "music", label: "Music", Icon: Library },
  { page: "player", label: "Player", Icon: ListMusic },
] as const;

export function PageLinks() {
  const shown = useDevices((state) => state.page);
  return (
    <div className="page-links">
      {LINKS.map(({ page, label, Icon }) => (
        <button
          key={label}
          type="button"
          aria-current={page === shown ? "page" : undefined}
          onClick={() => showPage(page)}
        >
          <Icon />
          {label}
        </button>
      ))}
    </div>
  );
}

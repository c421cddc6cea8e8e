import { Archive, House, Monitor, Pencil, Settings, Smartphone } from "lucide-react";
import { IS_OWNER } from "../api/admission.ts";
import { shell } from "../api/shell.ts";
import { BackupTab } from "../backup/BackupTab.tsx";
import { FailingMark } from "../bridges/FailingMark.tsx";
import { SmartHomeTab } from "../bridges/SmartHomeTab.tsx";
import { PhonesTab } from "../pairing/PhonesTab.tsx";
import { ThisBrowser } from "../pairing/ThisBrowser.tsx";
import { ProfilesTab } from "../profiles/ProfilesTab.tsx";
import { PageHeader, PageIcon } from "../ui/PageHeader.tsx";
import { TabbedPage, type PageTab } from "../ui/TabbedPage.tsx";
import { DesktopTab } from "./DesktopTab.tsx";

/** Its key among the devices' ids, for `openTab`. */
const PREFERENCES_PAGE = "preferences";

const TABS: readonly PageTab[] = [
  { name: "Phones", Icon: Smartphone, content: <PhonesTab /> },
  { name: "Smart home", Icon: House, mark: <FailingMark />, content: <SmartHomeTab /> },
  ...(shell ? [{ name: "Desktop", Icon: Monitor, content: <DesktopTab shell={shell} /> }] : []),
  { name: "Profiles", Icon: Pencil, content: <ProfilesTab /> },
  { name: "Backup", Icon: Archive, content: <BackupTab /> },
];

const ICON = (
  <PageIcon>
    <Settings />
  </PageIcon>
);

export function PreferencesPage() {
  if (!IS_OWNER) {
    return (
      <div className="page">
        <PageHeader icon={ICON} title="Preferences" subtitle="This browser" />
        <div className="tab-panel">
          <ThisBrowser />
        </div>
      </div>
    );
  }
  return (
    <TabbedPage
      id={PREFERENCES_PAGE}
      icon={ICON}
      title="Preferences"
      subtitle="How Joynery itself runs"
      tabs={TABS}
    />
  );
}

import { Archive, Monitor, Settings, Smartphone } from "lucide-react";
import { IS_OWNER } from "../api/admission.ts";
import { shell } from "../api/shell.ts";
import { BackupTab } from "../backup/BackupTab.tsx";
import { PhonesTab } from "../pairing/PhonesTab.tsx";
import { ThisBrowserTab } from "../pairing/ThisBrowserTab.tsx";
import { PageIcon } from "../ui/PageHeader.tsx";
import { TabbedPage, type PageTab } from "../ui/TabbedPage.tsx";
import { DesktopTab } from "./DesktopTab.tsx";

/** Its key among the devices' ids, for `openTab`. */
const PREFERENCES_PAGE = "preferences";

const TABS: readonly PageTab[] = [
  IS_OWNER
    ? { name: "Phones", Icon: Smartphone, content: <PhonesTab /> }
    : { name: "This browser", Icon: Smartphone, content: <ThisBrowserTab /> },
  ...(shell ? [{ name: "Desktop", Icon: Monitor, content: <DesktopTab shell={shell} /> }] : []),
  ...(IS_OWNER ? [{ name: "Backup", Icon: Archive, content: <BackupTab /> }] : []),
];

export function PreferencesPage() {
  return (
    <TabbedPage
      id={PREFERENCES_PAGE}
      icon={
        <PageIcon>
          <Settings />
        </PageIcon>
      }
      title="Preferences"
      subtitle="How Joynery itself runs"
      tabs={TABS}
    />
  );
}

import { Monitor, Settings } from "lucide-react";
import { shell } from "../api/shell.ts";
import { PageIcon } from "../ui/PageHeader.tsx";
import { TabbedPage, type PageTab } from "../ui/TabbedPage.tsx";
import { DesktopTab } from "./DesktopTab.tsx";

/** Its key among the devices' ids, for `openTab`. */
const PREFERENCES_PAGE = "preferences";

const TABS: readonly PageTab[] = [
  ...(shell ? [{ name: "Desktop", Icon: Monitor, content: <DesktopTab shell={shell} /> }] : []),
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

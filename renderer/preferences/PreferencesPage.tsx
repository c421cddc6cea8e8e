import { Settings } from "lucide-react";
import { PageIcon } from "../ui/PageHeader.tsx";
import { TabbedPage, type PageTab } from "../ui/TabbedPage.tsx";

/** Its key among the devices' ids, for `openTab`. */
const PREFERENCES_PAGE = "preferences";

const TABS: readonly PageTab[] = [];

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

import { Bell, ChevronRight, Ellipsis, History, Settings } from "lucide-react";
import type { ReactNode } from "react";
import { IS_OWNER } from "../api/admission.ts";
import { FailingMark } from "../bridges/FailingMark.tsx";
import { DoctorButton } from "../doctor/DoctorButton.tsx";
import { NotificationCount, useBellLabel } from "../notifications/Bell.tsx";
import { PreviewButton } from "../panel/PreviewButton.tsx";
import { NetworkStatus } from "../sidebar/SidebarFooter.tsx";
import { ThemeChoice } from "../sidebar/ThemeChoice.tsx";
import { showPage } from "../stores/devices.ts";
import { showCentre } from "../stores/notifications.ts";
import { Card } from "../ui/Card.tsx";
import { PageHeader, PageIcon } from "../ui/PageHeader.tsx";
import { SwitchButton } from "../welcome/SwitchButton.tsx";

/** What the sidebar offers, and the tab bar has no room for. */
export function MorePage() {
  const icon = (
    <PageIcon>
      <Ellipsis />
    </PageIcon>
  );
  return (
    <div className="page">
      <PageHeader
        icon={icon}
        title="More"
        subtitle={IS_OWNER ? "Notifications, the network and preferences" : "Notifications and preferences"}
      />
      <div className="tab-panel">
        <div className="column stack wide">
          <div className="card page-list">
            <PageLink label={useBellLabel()} onClick={() => showCentre(true)}>
              <Bell />
              <span className="grow strong">Notifications</span>
              <NotificationCount />
            </PageLink>
            <PageLink onClick={() => showPage("history")}>
              <History />
              <span className="grow strong">History</span>
            </PageLink>
            {IS_OWNER && (
              <NetworkStatus>
                <ChevronRight />
              </NetworkStatus>
            )}
            <PageLink onClick={() => showPage("preferences")}>
              <Settings />
              <span className="grow strong">Preferences</span>
              <FailingMark />
            </PageLink>
          </div>
          {IS_OWNER && (
            <div className="card page-list">
              <DoctorButton />
              <PreviewButton />
              <SwitchButton />
            </div>
          )}
          <Card title="Theme">
            <div className="row">
              <ThemeChoice />
            </div>
          </Card>
        </div>
      </div>
    </div>
  );
}

function PageLink({ label, children, onClick }: { label?: string; children: ReactNode; onClick(): void }) {
  return (
    <button type="button" aria-label={label} onClick={onClick}>
      {children}
      <ChevronRight />
    </button>
  );
}

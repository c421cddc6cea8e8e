import { History } from "lucide-react";
import { PageHeader, PageIcon } from "../ui/PageHeader.tsx";
import { ClearButton } from "./ClearButton.tsx";
import { HistoryLog } from "./HistoryLog.tsx";

export function HistoryPage() {
  const icon = (
    <PageIcon>
      <History />
    </PageIcon>
  );
  return (
    <div className="page">
      <PageHeader icon={icon} title="History" subtitle="What devices reported" status={<ClearButton />} />
      <div className="tab-panel">
        <div className="column">
          <HistoryLog />
        </div>
      </div>
    </div>
  );
}

import { CircleAlert, CircleCheck, Info, TriangleAlert, X } from "lucide-react";
import { dismissNotice, useNotices, type Notice } from "../stores/notices.ts";
import { Button, IconButton } from "./Button.tsx";
import { Detail } from "./Problem.tsx";
import { undirected } from "./words.ts";

const ICONS = {
  success: <CircleCheck />,
  info: <Info />,
  warning: <TriangleAlert />,
  error: <CircleAlert />,
};

/** An offer can appear under the pointer between the two clicks of a double click. */
const isMeant = ({ action }: Notice, clickCount: number): boolean => !action || clickCount < 2;

function act(notice: Notice): void {
  dismissNotice(notice);
  notice.action?.run();
}

export function Notices() {
  const { notices } = useNotices();
  return (
    <section className="notices" aria-label="Notices" aria-live="polite">
      {notices.map((notice) => (
        <div key={notice.message} className={`notice ${notice.tone}`}>
          {ICONS[notice.tone]}
          <div className="grow">
            <p>{undirected(notice.message)}</p>
            <Detail text={notice.detail} />
          </div>
          {notice.action && (
            <Button onClick={({ detail }) => isMeant(notice, detail) && act(notice)}>
              {notice.action.label}
            </Button>
          )}
          <IconButton
            label="Dismiss"
            onClick={({ detail }) => isMeant(notice, detail) && dismissNotice(notice)}
          >
            <X />
          </IconButton>
        </div>
      ))}
    </section>
  );
}

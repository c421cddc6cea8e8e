import { Ellipsis, FilePlus2, FolderPlus } from "lucide-react";
import { IS_OWNER } from "../api/admission.ts";
import { ActionMenu, type MenuItem } from "../ui/ActionMenu.tsx";
import { Button } from "../ui/Button.tsx";
import type { Choosers } from "./FileDrop.tsx";

interface QueueToolsProps {
  choose: Choosers;
  verb?: "Add" | "Play";
  /** Undefined while there is nothing to clear. */
  onClear: (() => void) | undefined;
  more?: MenuItem | false;
}

/** The buttons above a queue or a speaker's playlist. */
export function QueueTools({ choose, verb = "Add", onClear, more = false }: QueueToolsProps) {
  const folder = IS_OWNER && { label: `${verb} a folder…`, icon: <FolderPlus />, run: choose.folder };
  return (
    <div className="buttons">
      {onClear && <Button onClick={onClear}>Clear</Button>}
      {IS_OWNER && (
        <Button icon={<FilePlus2 />} isBusy={choose.isBusy} onClick={choose.files}>
          {verb} files…
        </Button>
      )}
      {(folder || more) && (
        <ActionMenu label="More for the queue" items={() => [folder, more]}>
          <Ellipsis />
        </ActionMenu>
      )}
    </div>
  );
}

import { TriangleAlert } from "lucide-react";
import type { BackupSummary } from "../../core/api/types.ts";
import { undirected } from "../ui/words.ts";
import { itemsInWords } from "./words.ts";

/** What a backup holds, and what it lacks. */
export function Contents({ summary: { holds, secrets = [], warnings } }: { summary: BackupSummary }) {
  return (
    <>
      <p>{holds.length > 0 ? `It holds ${itemsInWords(holds)}.` : "It holds nothing that was set up."}</p>
      <p>{secrets.length > 0 ? `It holds secrets: ${itemsInWords(secrets)}.` : "It holds no secrets."}</p>
      {warnings.length > 0 && (
        <div className="callout warning">
          <TriangleAlert />
          <div className="grow backup-warnings">
            {warnings.map((warning) => (
              <p key={warning}>{undirected(warning)}</p>
            ))}
          </div>
        </div>
      )}
    </>
  );
}

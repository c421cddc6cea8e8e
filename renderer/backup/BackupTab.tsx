import { Info } from "lucide-react";
import { useIsDemo } from "../stores/launch.ts";
import { RestoreCard } from "./RestoreCard.tsx";
import { SaveCard } from "./SaveCard.tsx";

export function BackupTab() {
  const isDemo = useIsDemo();
  return (
    <div className="column stack wide">
      {isDemo ? (
        <p className="callout">
          <Info />
          The demo house stores nothing. Leave it to back up or restore.
        </p>
      ) : (
        <>
          <SaveCard />
          <RestoreCard />
        </>
      )}
    </div>
  );
}

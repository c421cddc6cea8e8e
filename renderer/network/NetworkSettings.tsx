import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { Skeleton } from "../device/Loaded.tsx";
import { Problem } from "../ui/Problem.tsx";
import { AdaptersCard } from "./AdaptersCard.tsx";
import { RouterCard } from "./RouterCard.tsx";

/** The router follows only the adapters that it uses, so no event tells of the others. */
const REFRESH_MS = 2_000;

export function NetworkSettings() {
  const { value: details, error, replace } = useQuery(api.network.details, {}, { refreshMs: REFRESH_MS });

  return (
    <div className="column stack wide">
      <Problem error={error} />
      {details && <AdaptersCard details={details} onChanged={replace} />}
      {details && <RouterCard details={details} onChanged={replace} />}
      {!details && !error && <Skeleton />}
    </div>
  );
}

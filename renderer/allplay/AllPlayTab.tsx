import { Info } from "lucide-react";
import type { DeviceSummary } from "../../core/app/contract.ts";
import { useRemote } from "../bridge/use-remote.ts";
import { Loaded } from "../device/Loaded.tsx";
import { useDevices } from "../stores/devices.ts";
import { NowPlayingCard } from "./NowPlayingCard.tsx";
import { PlaylistCard } from "./PlaylistCard.tsx";
import { FollowerCard, ZoneCard } from "./ZoneCard.tsx";

export function AllPlayTab({ device }: { device: DeviceSummary }) {
  const remote = useRemote("allplay", device.id);
  const isDemo = useDevices(({ network }) => network?.scope === "demo");
  const { run } = remote;
  return (
    <Loaded device={device} query={remote}>
      {(view) => (
        <>
          <NowPlayingCard device={device} view={view} run={run} />
          {!view.zone.lead?.online && <PlaylistCard device={device} view={view} run={run} />}
          {view.zone.lead ? (
            <FollowerCard device={device} lead={view.zone.lead} />
          ) : (
            <ZoneCard zone={view.zone} run={run} />
          )}
          {isDemo && (
            <p className="callout">
              <Info />
              This demo speaker downloads what it plays, from this computer only, and makes no sound.
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}

import type { DeviceSummary } from "../../core/api/types.ts";
import { api, LANGUAGES } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { ActionRow, Card } from "../ui/Card.tsx";
import { nameInWords } from "../ui/words.ts";
import { MemberRow, PinButton } from "./MemberRow.tsx";
import { Refusal } from "./Refusal.tsx";
import { keyOf, useInspection } from "./store.ts";

export function PinnedTab({ device }: { device: DeviceSummary }) {
  const paths = new Set(device.pins?.map(({ path }) => path));
  return [...paths].map((path) => <PinnedObject key={path} device={device} path={path} />);
}

function PinnedObject({ device, path }: { device: DeviceSummary; path: string }) {
  const unlocks = useInspection(device.id, ({ unlocks }) => unlocks);
  const {
    value: object,
    error,
    reload,
  } = useQuery(api.inspector.object, { id: device.id, path, languages: LANGUAGES }, { revision: unlocks });
  const pins = device.pins?.filter((pin) => pin.path === path) ?? [];
  return (
    <Card title={object?.description ?? path}>
      {error && (
        <div className="row">
          <Refusal device={device} error={error} onRetry={reload} />
        </div>
      )}
      {pins.map((address) => {
        const member = object?.interfaces
          .find(({ name }) => name === address.interface)
          ?.members.find(({ kind, name }) => kind === address.kind && name === address.name);
        return member ? (
          <MemberRow key={keyOf(address)} device={device} address={address} member={member} isControl />
        ) : (
          <ActionRow
            key={keyOf(address)}
            title={nameInWords(address.name)}
            hint={object && (object.damage ?? "The device no longer has this.")}
          >
            <PinButton device={device} address={address} />
          </ActionRow>
        );
      })}
    </Card>
  );
}

import { Braces, Info, LockKeyhole, Plug, RefreshCw, TriangleAlert } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary, InspectedInterface } from "../../core/api/types.ts";
import { api, LANGUAGES } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { Loaded } from "../device/Loaded.tsx";
import { Button } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { MemberRow } from "./MemberRow.tsx";
import { ObjectTree } from "./ObjectTree.tsx";
import { SessionPort } from "./SessionPort.tsx";
import { keyOf, selectObject, useInspection } from "./store.ts";
import { WatchLog } from "./WatchLog.tsx";

export function InspectTab({ device }: { device: DeviceSummary }) {
  /** Another port can lead to other objects, so all starts afresh. */
  const [joins, setJoins] = useState(0);
  return (
    <>
      {device.kind === "bare" && <SessionPort device={device} onSet={() => setJoins(joins + 1)} />}
      <Objects key={joins} device={device} />
    </>
  );
}

function Objects({ device }: { device: DeviceSummary }) {
  const { id } = device;
  const query = useQuery(api.inspector.tree, { id }, { revision: device.interfaces });
  const wanted = useInspection(id, ({ path }) => path);
  const refresh = (
    <Button icon={<RefreshCw />} isBusy={query.isLoading} onClick={query.reload}>
      Refresh
    </Button>
  );
  if (query.error?.code === "port-required") {
    return (
      <Placeholder icon={<Plug />} tone="absent" title="Which session port?">
        {query.error.message}
      </Placeholder>
    );
  }
  return (
    <>
      <Loaded device={device} query={query}>
        {({ objects, isComplete }) => {
          const path = (objects.find((object) => object.path === wanted) ?? objects[0])?.path;
          if (!path) {
            return (
              <Placeholder icon={<Braces />} tone="absent" title="It shows no objects" action={refresh} />
            );
          }
          return (
            <>
              {!isComplete && (
                <p className="callout">
                  <Info />
                  This device has more objects than these. There were too many, or it stopped answering.
                </p>
              )}
              <Card title="Objects" tools={refresh}>
                <ObjectTree
                  objects={objects}
                  selected={path}
                  onSelect={(chosen) => selectObject(id, chosen)}
                />
              </Card>
              <ChosenObject key={path} device={device} path={path} />
            </>
          );
        }}
      </Loaded>
      <WatchLog device={device} />
    </>
  );
}

function ChosenObject({ device, path }: { device: DeviceSummary; path: string }) {
  const query = useQuery(api.inspector.object, { id: device.id, path, languages: LANGUAGES });
  return (
    <Loaded device={device} query={query}>
      {({ description, interfaces, damage }) => {
        const cards = (isStandard: boolean) =>
          interfaces
            .filter((each) => each.isStandard === isStandard)
            .map((each, index) => <InterfaceCard key={index} device={device} path={path} shown={each} />);
        return (
          <>
            {damage && (
              <p className="callout warning">
                <TriangleAlert />
                {damage}
              </p>
            )}
            {description && <p className="muted">{description}</p>}
            {cards(false)}
            {interfaces.some(({ isStandard }) => isStandard) && (
              <details className="standard-interfaces">
                <summary>Standard interfaces</summary>
                <div className="stack wide">{cards(true)}</div>
              </details>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function InterfaceCard({
  device,
  path,
  shown,
}: {
  device: DeviceSummary;
  path: string;
  shown: InspectedInterface;
}) {
  const lock = shown.secure && (
    <span className="pill">
      <LockKeyhole />
      Secure
    </span>
  );
  return (
    <Card title={shown.name} tools={lock}>
      {shown.description && <p className="row muted">{shown.description}</p>}
      {shown.members.length === 0 && <p className="row muted">It has no members.</p>}
      {shown.members.map((member) => {
        const address = { path, interface: shown.name, kind: member.kind, name: member.name };
        return <MemberRow key={keyOf(address)} device={device} address={address} member={member} />;
      })}
    </Card>
  );
}

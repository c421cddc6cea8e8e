import { Info } from "lucide-react";
import { useState } from "react";
import type { AdapterRow, Failure, NetworkDetails } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { outcomeOf } from "../api/outcome.ts";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SwitchButton } from "../welcome/SwitchButton.tsx";

const EVERY = "Use every adapter";

export interface NetworkCardProps {
  details: NetworkDetails;
  onChanged(details: NetworkDetails): void;
}

export function AdaptersCard({ details, onChanged }: NetworkCardProps) {
  const { adapters, override } = details;
  /** Shown until it is answered, so that a quick second click builds on the first. */
  const [asked, setAsked] = useState<{ names?: string[] }>();
  const [error, setError] = useState<Failure>();
  const stored = details.usesEveryAdapter ? undefined : namesOf(adapters.filter(({ isChosen }) => isChosen));
  const chosen = asked ? asked.names : stored;

  const choose = async (names: string[] | undefined) => {
    const request = { names };
    setAsked(request);
    const outcome = await outcomeOf(api.network.chooseAdapters(request));
    if (outcome.ok) onChanged(outcome.value);
    setError(outcome.ok ? undefined : outcome.error);
    setAsked((latest) => (latest === request ? undefined : latest));
  };
  const toggle = (name: string, isOn: boolean) =>
    void choose([...(chosen ?? []).filter((each) => each !== name), ...(isOn ? [name] : [])]);

  return (
    <div className="stack">
      <Card title="Adapters">
        {override ? (
          <div className="row action-row">
            <Info className="lucide muted" />
            <OverrideText {...override} />
            {override.by === "demo" && <SwitchButton />}
          </div>
        ) : (
          <ActionRow title={EVERY} hint={hintFor(chosen)}>
            <input
              type="checkbox"
              role="switch"
              aria-label={EVERY}
              checked={!chosen}
              onChange={({ target }) => void choose(target.checked ? undefined : namesOf(adapters))}
            />
          </ActionRow>
        )}
        {adapters.map((adapter) => (
          <Adapter
            key={adapter.name}
            adapter={adapter}
            isChosen={override ? undefined : chosen?.includes(adapter.name)}
            onChange={(isOn) => toggle(adapter.name, isOn)}
          />
        ))}
        {adapters.length === 0 && <p className="row empty-row muted">This computer is not on a network.</p>}
      </Card>
      <Problem error={error} />
    </div>
  );
}

const namesOf = (adapters: readonly AdapterRow[]): string[] => adapters.map(({ name }) => name);

function hintFor(chosen: readonly string[] | undefined): string {
  if (!chosen) return "Also those that are plugged in later.";
  return chosen.length > 0
    ? "Devices are found only through those that you tick."
    : "None is ticked, so only devices on this computer are found.";
}

function OverrideText({ by, interfaces }: NonNullable<NetworkDetails["override"]>) {
  if (by === "demo") {
    return <p className="grow">The demo stays on this computer, so there is nothing to choose.</p>;
  }
  return (
    <p>
      Joynery was started with <code>--interface</code> or <code>JOYNERY_INTERFACE</code>, and keeps to{" "}
      <span className="strong">
        {interfaces.map((name) => (name === "lo" ? "this computer" : name)).join(", ")}
      </span>
      . Start it without that to choose here.
    </p>
  );
}

interface AdapterProps {
  adapter: AdapterRow;
  /** Undefined while there is no choice to make. */
  isChosen: boolean | undefined;
  onChange(isChosen: boolean): void;
}

function Adapter({ adapter: { name, address, isInUse }, isChosen, onChange }: AdapterProps) {
  const idleText = address ? "Not used" : "Not connected";
  const Row = isChosen === undefined ? "div" : "label";
  return (
    <Row className={`row adapter ${isChosen === undefined ? "action-row" : "choice"}`}>
      {isChosen !== undefined && (
        <input type="checkbox" checked={isChosen} onChange={({ target }) => onChange(target.checked)} />
      )}
      <span className="strong one-line">{name}</span>
      <span className="muted grow one-line">{address}</span>
      <span className="pill">
        <span className={`dot ${isInUse ? "online" : ""}`} />
        {isInUse ? "In use" : idleText}
      </span>
    </Row>
  );
}

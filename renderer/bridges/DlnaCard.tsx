import { Cast, Speaker } from "lucide-react";
import { useState } from "react";
import type { BridgeOffers, DlnaBridgeState } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useOverlappingAction } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SwitchRow } from "../ui/SwitchRow.tsx";
import { counted, dotted } from "../ui/words.ts";
import { SpeakersDialog } from "./SpeakersDialog.tsx";
import { StatusRow } from "./StatusRow.tsx";

const STATUS_WORDS = { starting: "Starting…", running: "Ready to play", failing: "Not working" };

export function DlnaCard({ state, offers }: { state: DlnaBridgeState; offers: BridgeOffers }) {
  const { settings, isSetByServe } = state;
  const [dialog, setDialog] = useState<"speakers" | "port">();
  const close = () => setDialog(undefined);
  const action = useOverlappingAction();
  const cause = isSetByServe ? "Turned on by joynery serve --dlna." : "Cast from a phone or Home Assistant.";
  return (
    <div className="stack">
      <Card title="Casting to your speakers">
        <SwitchRow
          icon={<Cast />}
          title="Offer speakers over DLNA"
          hint={`${cause} Anyone on your network can then play to them.`}
          isOn={settings.isOn}
          isFixed={isSetByServe}
          onChange={(isOn) => action.run(() => api.bridges.configureDlna({ isOn }))}
        />
        <StatusRow status={state} words={STATUS_WORDS} />
        <ActionRow icon={<Speaker />} title="Speakers and groups" hint={describeOffers(offers)}>
          <Button aria-label="Choose speakers and groups" onClick={() => setDialog("speakers")}>
            Choose…
          </Button>
        </ActionRow>
        <details className="row bridge-advanced">
          <summary>Advanced</summary>
          <ActionRow title="Port" hint={settings.port ? String(settings.port) : "Chosen by Joynery"}>
            {!isSetByServe && (
              <Button aria-label="Change the port" onClick={() => setDialog("port")}>
                Change…
              </Button>
            )}
          </ActionRow>
        </details>
      </Card>
      <Problem error={action.error} />
      {dialog === "speakers" && <SpeakersDialog offers={offers} choices={state.choices} onClose={close} />}
      {dialog === "port" && <PortDialog port={settings.port} onClose={close} />}
    </div>
  );
}

function describeOffers({ speakers, groups }: BridgeOffers): string {
  const share = (all: readonly { isOffered: boolean }[], noun: string) =>
    all.length > 0 && `${all.filter(({ isOffered }) => isOffered).length} of ${counted(all.length, noun)}`;
  return dotted(share(speakers, "speaker"), share(groups, "group")) || "No speaker has been found yet.";
}

function PortDialog({ port, onClose }: { port: number | undefined; onClose(): void }) {
  const [typed, setTyped] = useState(port ? String(port) : "");
  return (
    <Dialog
      title="DLNA’s port"
      confirmLabel="Save"
      onConfirm={() => api.bridges.configureDlna({ port: typed === "" ? null : Number(typed) })}
      onClose={onClose}
    >
      <p className="muted">Give one if your firewall needs it. Leave it empty to let Joynery choose.</p>
      <label className="field">
        Port
        <input
          type="number"
          min={1}
          max={65_535}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      </label>
    </Dialog>
  );
}

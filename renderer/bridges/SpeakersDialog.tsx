import type { BridgeOffers, DlnaChoices } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useOverlappingAction } from "../api/use-action.ts";
import { useDevices } from "../stores/devices.ts";
import { Button } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SwitchRow } from "../ui/SwitchRow.tsx";
import { undirected } from "../ui/words.ts";

interface SpeakersDialogProps {
  offers: BridgeOffers;
  choices: DlnaChoices;
  onClose(): void;
}

export function SpeakersDialog({ offers: { speakers, groups }, choices, onClose }: SpeakersDialogProps) {
  const saving = useOverlappingAction();
  const isOffered = new Map(speakers.map((speaker) => [speaker.id, speaker.isOffered]));
  const listed = useDevices(({ devices }) => devices).filter(({ id }) => isOffered.has(id));
  const newOnes = (list: keyof DlnaChoices) => (
    <SwitchRow
      title={`Offer new ${list}`}
      isOn={choices[list].includesOthers}
      onChange={(isOn) => saving.run(() => api.bridges.offerNew({ list, isOn }))}
    />
  );
  return (
    <Modal title="Speakers and groups to offer" className="bridge-speakers" hasCloseButton onClose={onClose}>
      {(close) => (
        <>
          <div className="stack bridge-list">
            <Card title="Speakers">
              {newOnes("speakers")}
              {listed.map(({ id, name, online }) => (
                <Offer
                  key={id}
                  name={name}
                  isOffline={!online}
                  isOffered={isOffered.get(id) ?? false}
                  onChange={(isOn) => saving.run(() => api.bridges.offerSpeaker({ id, isOn }))}
                />
              ))}
              {listed.length === 0 && <p className="row muted">No speaker has been found yet.</p>}
            </Card>
            <Card title="Saved groups">
              {newOnes("groups")}
              {groups.map((group) => (
                <Offer
                  key={group.name}
                  {...group}
                  onChange={(isOn) => saving.run(() => api.bridges.offerGroup({ name: group.name, isOn }))}
                />
              ))}
              {groups.length === 0 && (
                <p className="row muted">Save a group in the Player to cast to several speakers at once.</p>
              )}
            </Card>
          </div>
          <Problem error={saving.error} />
          <div className="buttons">
            <Button tone="primary" onClick={close}>
              Done
            </Button>
          </div>
        </>
      )}
    </Modal>
  );
}

interface OfferProps {
  name: string;
  isOffline?: boolean;
  isOffered: boolean;
  onChange(isOn: boolean): void;
}

function Offer({ name, isOffline, isOffered, onChange }: OfferProps) {
  return (
    <label className="row checkbox">
      <input type="checkbox" checked={isOffered} onChange={({ target }) => onChange(target.checked)} />
      <span className="grow one-line">{undirected(name)}</span>
      {isOffline && <span className="muted small">Offline</span>}
    </label>
  );
}

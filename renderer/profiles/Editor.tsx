import { Plus } from "lucide-react";
import { useState } from "react";
import type { Customization, DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Button } from "../ui/Button.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { undirected } from "../ui/words.ts";
import { AddButtonDialog } from "./AddButtonDialog.tsx";
import { EntityRow } from "./EntityRow.tsx";
import { ImportButton } from "./ImportButton.tsx";
import { ExportButton, RemoveButton } from "./stored-buttons.tsx";

/** Every entity of a device with its live value, so that the person can see which number means what. */
export function Editor({ device, onClose }: { device: DeviceSummary; onClose(): void }) {
  const { value, error } = useSubscription(api.profiles.watchDevice, { id: device.id });
  const [isAdding, setAdding] = useState(false);
  const stored = value?.stored;
  return (
    <Modal
      className="wide profile-editor"
      title={`Customize ${device.name}`}
      hasCloseButton
      onClose={onClose}
    >
      {() => (
        <>
          <Problem error={error} />
          {value && <Scope id={device.id} customization={value} />}
          <ul className="card profile-entities" aria-label="Entities">
            {value?.entities.map((entity) => (
              <EntityRow key={entity.raw.key} id={device.id} entity={entity} />
            ))}
            {!value?.entities.length && (
              <li className="row empty-row muted">
                {value && !value.isLoading ? "It shows nothing by itself." : "Reading the device…"}
              </li>
            )}
          </ul>
          <div className="buttons profile-tools">
            <Button icon={<Plus />} onClick={() => setAdding(true)}>
              Add a button…
            </Button>
            <ImportButton />
            {stored && <ExportButton summary={stored} />}
            {stored && <RemoveButton summary={stored} verb="Reset" />}
          </div>
          {isAdding && <AddButtonDialog id={device.id} onClose={() => setAdding(false)} />}
        </>
      )}
    </Modal>
  );
}

function Scope({ id, customization: { scopes, others } }: { id: string; customization: Customization }) {
  const action = useAction();
  const choose = (index: number) => {
    const match = scopes[index]?.match;
    if (match) action.run(() => api.profiles.setMatch({ id, match }));
  };
  return (
    <>
      <label className="profile-scope">
        Applies to
        <select
          value={scopes.findIndex(({ isChosen }) => isChosen)}
          onChange={({ target }) => choose(Number(target.value))}
        >
          {scopes.map(({ text }, index) => (
            <option key={index} value={index}>
              {undirected(text)}
            </option>
          ))}
        </select>
      </label>
      {others.length > 0 && (
        <p className="muted">Where this profile says nothing, these apply too: {others.join(", ")}.</p>
      )}
      <Problem error={action.error} />
    </>
  );
}

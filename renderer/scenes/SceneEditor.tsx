import { Search } from "lucide-react";
import { useState } from "react";
import type { Scene, SceneOffer, SceneOfferChange } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { counted } from "../ui/words.ts";
import { choicesIn, pickOf, rowsOf, type Choice } from "./draft.ts";
import { SceneDeviceRow } from "./SceneDeviceRow.tsx";

/** A shorter list needs no search. */
const SEARCH_FROM = 9;

interface SceneEditorProps {
  /** Without it, a new one is made. */
  scene?: Scene;
  /** Starts with the devices' present values in the place of the saved ones. */
  takesPresentValues?: boolean;
  onClose(): void;
}

export function SceneEditor({ scene, takesPresentValues, onClose }: SceneEditorProps) {
  const [name, setName] = useState(scene?.name ?? "");
  const [query, setQuery] = useState("");
  const [choices, setChoices] = useState(() => choicesIn(scene, !takesPresentValues));
  const { offers, error } = useOffers();
  const saving = useAction("saving a scene");
  const rows = rowsOf(offers ?? new Map(), scene);
  const wanted = query.trim().toLowerCase();
  const shown = rows.filter((row) => row.name.toLowerCase().includes(wanted));
  const chosen = rows.flatMap((row) => {
    const choice = choices.get(row.id);
    return choice ? { name: row.name, pick: pickOf(row, choice) } : [];
  });

  function choose(id: string, choice: Choice | undefined): void {
    const next = new Map(choices);
    if (choice) next.set(id, choice);
    else next.delete(id);
    setChoices(next);
    saving.clearError();
  }

  async function save(): Promise<unknown> {
    const empty = chosen.find(({ pick }) => pick.keys.length === 0);
    if (empty) {
      throw new JoyneryError(
        "invalid-value",
        `Nothing of ${empty.name} is ticked. Tick a setting, or untick the device.`,
      );
    }
    const devices = chosen.map(({ pick }) => pick);
    return api.scenes.save({ name, devices, edits: scene?.name, overwrites: false });
  }

  return (
    <Modal
      title={scene ? `Edit “${scene.name}”` : "New scene"}
      className="scene-editor"
      // It takes the focus from the name, whose keyboard would cover the values on a phone.
      hasCloseButton={scene !== undefined}
      onClose={onClose}
    >
      {(close) => (
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            saving.run(save, close);
          }}
        >
          <label className="field">
            Name
            <input required value={name} onChange={({ target }) => setName(target.value)} />
          </label>
          {!scene && <p className="muted">Tick the devices. The scene saves them as they are set now.</p>}
          {rows.length >= SEARCH_FROM && (
            <div className="with-icon">
              <Search />
              <input
                type="search"
                aria-label="Find a device"
                placeholder="Find a device"
                value={query}
                onChange={({ target }) => setQuery(target.value)}
                // It would save the scene.
                onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
              />
            </div>
          )}
          <div className="card scene-devices" role="group" aria-label="Devices">
            {shown.map((row) => (
              <SceneDeviceRow
                key={row.id}
                row={row}
                choice={choices.get(row.id)}
                onChange={(choice) => choose(row.id, choice)}
              />
            ))}
            {!offers && !error && (
              <p className="row action-row muted" role="status">
                <Spinner /> Asking the devices…
              </p>
            )}
            {offers && shown.length === 0 && (
              <p className="row empty-row muted">
                {rows.length > 0
                  ? "No device has that name."
                  : "No device has anything that a scene could save."}
              </p>
            )}
          </div>
          <Problem error={saving.error ?? error} />
          <div className="buttons">
            <span className="muted scene-count">{counted(chosen.length, "device")}</span>
            <Button onClick={close}>{saving.isBusy ? "Close" : "Cancel"}</Button>
            <Button type="submit" tone="primary" isBusy={saving.isBusy} disabled={!offers}>
              Save
            </Button>
          </div>
        </form>
      )}
    </Modal>
  );
}

function useOffers() {
  const [offers, setOffers] = useState<ReadonlyMap<string, SceneOffer>>();
  function onEvent({ isWholeList, devices, forgotten }: SceneOfferChange): void {
    setOffers((known) => {
      const next = new Map(isWholeList ? undefined : known);
      for (const offer of devices) next.set(offer.id, offer);
      for (const id of forgotten) next.delete(id);
      return next;
    });
  }
  const { error } = useSubscription(api.scenes.watchOffers, {}, { onEvent });
  return { offers, error };
}

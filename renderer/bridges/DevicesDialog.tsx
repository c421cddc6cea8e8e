import { ChevronDown, ChevronUp, Search } from "lucide-react";
import { useMemo, useState } from "react";
import type { BridgeOffers, DeviceSummary, MqttChoices } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useOverlappingAction, type Action } from "../api/use-action.ts";
import { matching, useMatches } from "../sidebar/search.ts";
import { useDevices } from "../stores/devices.ts";
import { Button } from "../ui/Button.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SwitchRow } from "../ui/SwitchRow.tsx";
import { dotted, makerAndModel } from "../ui/words.ts";
import { ButtonsAndLocks } from "./ButtonsAndLocks.tsx";

/** A shorter list needs no search. */
const SEARCH_FROM = 9;

interface DevicesDialogProps {
  devices: BridgeOffers["devices"];
  choices: MqttChoices;
  onClose(): void;
}

export function DevicesDialog({ devices: offers, choices, onClose }: DevicesDialogProps) {
  const [query, setQuery] = useState("");
  const saving = useOverlappingAction();
  const offerOf = useMemo(() => new Map(offers.map((offer) => [offer.id, offer])), [offers]);
  const listed = useDevices(({ devices }) => devices).filter(({ id }) => offerOf.has(id));
  const shown = matching(listed, useMatches(query).matches);
  const tickShown = (isOn: boolean) =>
    saving.run(() => api.bridges.exposeMany({ ids: shown.map(({ id }) => id), isOn }));
  return (
    <Modal title="Devices to share" className="bridge-devices" hasCloseButton onClose={onClose}>
      {(close) => (
        <>
          {(listed.length >= SEARCH_FROM || query) && (
            <div className="with-icon">
              <Search />
              <input
                type="search"
                aria-label="Find a device or room"
                placeholder="Find a device or room"
                value={query}
                onChange={({ target }) => setQuery(target.value)}
              />
            </div>
          )}
          <div className="card bridge-list">
            <SwitchRow
              title="Share new devices"
              hint="Those that are found later, without their buttons and locks."
              isOn={choices.devices.includesOthers}
              onChange={(isOn) => saving.run(() => api.bridges.offerNew({ list: "devices", isOn }))}
            />
            {shown.map((device) => (
              <DeviceRow
                key={device.id}
                device={device}
                isExposed={offerOf.get(device.id)?.isExposed ?? false}
                chosen={choices.chosen.find(({ id }) => id === device.id)?.keys ?? []}
                save={saving.run}
              />
            ))}
            {shown.length === 0 && (
              <p className="row empty-row muted">
                {listed.length > 0 ? "Nothing matches." : "No device has been found yet."}
              </p>
            )}
          </div>
          <Problem error={saving.error} />
          <div className="buttons">
            <Button disabled={shown.length === 0} onClick={() => tickShown(true)}>
              Tick {query.trim() ? "these" : "all"}
            </Button>
            <Button disabled={shown.length === 0} onClick={() => tickShown(false)}>
              Untick {query.trim() ? "these" : "all"}
            </Button>
            <Button tone="primary" onClick={close}>
              Done
            </Button>
          </div>
        </>
      )}
    </Modal>
  );
}

interface DeviceRowProps {
  device: DeviceSummary;
  isExposed: boolean;
  /** The keys of its chosen buttons and locks. */
  chosen: readonly string[];
  save: Action["run"];
}

function DeviceRow({ device, isExposed, chosen, save }: DeviceRowProps) {
  const { id, name, online } = device;
  const [isOpen, setOpen] = useState(false);
  return (
    <div className="row bridge-device" role="group" aria-label={name}>
      <label className="checkbox">
        <input
          type="checkbox"
          aria-label={name}
          checked={isExposed}
          onChange={({ target }) => save(() => api.bridges.expose({ id, isOn: target.checked }))}
        />
        <span className="grow">
          <span className="strong">{name}</span>
          <span className="muted small one-line">{dotted(!online && "Offline", makerAndModel(device))}</span>
        </span>
      </label>
      <button
        type="button"
        className="text-button small"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        Buttons and locks
        {chosen.length > 0 && ` (${chosen.length})`}
        {isOpen ? <ChevronUp /> : <ChevronDown />}
      </button>
      {isOpen && (
        <ButtonsAndLocks
          device={device}
          isExposed={isExposed}
          chosen={chosen}
          onChoose={(key, isOn) => save(() => api.bridges.choose({ id, keys: [key], isOn }))}
        />
      )}
    </div>
  );
}

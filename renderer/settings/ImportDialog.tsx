import { useState } from "react";
import type { DeviceSummary, ImportOptions, ImportReport, SettingsFile } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useQuery } from "../api/use-query.ts";
import { Checkbox } from "../device/Checkbox.tsx";
import { needsPasscode } from "../device/needs-passcode.ts";
import { UnlockDialog } from "../device/UnlockForm.tsx";
import { useFirstDevices } from "../device/use-first-devices.tsx";
import { useDevices } from "../stores/devices.ts";
import { finishImport, showImport, useImport } from "../stores/import.ts";
import { Button } from "../ui/Button.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { counted } from "../ui/words.ts";
import { ImportDetails, ImportStatus } from "./ImportDetails.tsx";

export function ImportDialog() {
  const shown = useImport((store) => store.shown);
  if (!shown) return null;
  const { title, firstId, file, results } = shown;
  return (
    <Modal className="wide import" title={`Import ${title}`} onClose={() => showImport(undefined)}>
      {(close) =>
        results ? (
          <Results reports={results} onClose={close} />
        ) : (
          <Preview
            firstId={firstId}
            file={file}
            onDone={(reports) => finishImport(shown, reports)}
            onCancel={close}
          />
        )
      }
    </Modal>
  );
}

interface PreviewProps {
  firstId: string;
  file: SettingsFile;
  onDone(reports: readonly ImportReport[]): void;
  onCancel(): void;
}

function Preview({ firstId, file, onDone, onCancel }: PreviewProps) {
  const [chosen, setChosen] = useState([firstId]);
  const [wanted, setWanted] = useState({ names: false, ids: false });
  const [unlocking, setUnlocking] = useState<DeviceSummary>();
  const candidates = useDevices((state) => state.devices)
    .filter(
      ({ id, online, capabilities }) => chosen.includes(id) || (online && capabilities.includes("config")),
    )
    .sort((a, b) => Number(b.id === firstId) - Number(a.id === firstId));
  const { shown, more } = useFirstDevices(candidates, chosen);
  const isSingle = chosen.length === 1;
  const options: ImportOptions = { names: wanted.names || undefined, ids: wanted.ids && isSingle };
  const preview = useQuery(api.config.previewImport, { devices: chosen, file, options });
  const action = useAction();

  const reports = (preview.value ?? []).filter(({ id }) => chosen.includes(id));
  const changing = reports.filter(({ differences }) => differences.some(({ problem }) => !problem));
  const isOmitted = (reason: string) =>
    reports.some(({ omissions }) => omissions.some((each) => each.reason === reason));
  const isReady = !preview.isLoading && !preview.error && changing.length > 0;
  const apply = () => {
    if (!isReady) return;
    // Only those whose differences were shown are changed. The others keep their line in the results.
    const devices = changing.map(({ id }) => id);
    action.run(
      () => api.config.import({ devices, file, options }),
      (done) => onDone(reports.map((report) => done.find(({ id }) => id === report.id) ?? report)),
    );
  };

  return (
    <>
      <ul className="card import-list" aria-label="Devices to import to">
        {shown.map((device) => {
          const { id, name } = device;
          const report = reports.find((each) => each.id === id);
          const choose = (isOn: boolean) => {
            setChosen(isOn ? [...chosen, id] : chosen.filter((each) => each !== id));
            // Asking for one device's name is not asking for the next one's.
            if (isOn) setWanted({ names: false, ids: false });
          };
          return (
            <li key={id} className="row">
              <div className="import-heading">
                <Checkbox label={name} isChecked={chosen.includes(id)} onChange={choose} />
                {needsPasscode(report?.error) ? (
                  <Button onClick={() => setUnlocking(device)}>Unlock…</Button>
                ) : (
                  chosen.includes(id) && <ImportStatus report={report} />
                )}
              </div>
              {report && <ImportDetails report={report} />}
            </li>
          );
        })}
        {more && <li className="row">{more}</li>}
      </ul>
      {(wanted.names || isOmitted("name")) && (
        <Checkbox
          label={
            isSingle
              ? "Also take the name from the file"
              : `Also give all ${chosen.length} devices the same name`
          }
          isChecked={wanted.names}
          onChange={(names) => setWanted({ ...wanted, names })}
        />
      )}
      {isSingle && (wanted.ids || isOmitted("id")) && (
        <Checkbox
          label="Also take the IDs, to replace the device that the file is from"
          isChecked={wanted.ids}
          onChange={(ids) => setWanted({ ...wanted, ids })}
        />
      )}
      <Problem error={action.error ?? preview.error} />
      <div className="buttons">
        <Button onClick={onCancel}>{action.isBusy ? "Close" : "Cancel"}</Button>
        <Button tone="primary" aria-disabled={!isReady} isBusy={action.isBusy} onClick={apply}>
          {changing.length > 0 ? `Import to ${counted(changing.length, "device")}` : "Import"}
        </Button>
      </div>
      {unlocking && (
        <UnlockDialog
          device={unlocking}
          onUnlocked={preview.reload}
          onClose={() => setUnlocking(undefined)}
        />
      )}
    </>
  );
}

function Results({ reports, onClose }: { reports: readonly ImportReport[]; onClose(): void }) {
  return (
    <>
      <ul className="card import-list" tabIndex={0} aria-label="Results">
        {reports.map((report) => (
          <li key={report.id} className="row">
            <div className="import-heading">
              <span className="strong">{report.name}</span>
              <ImportStatus report={report} isDone />
            </div>
            <ImportDetails report={report} isDone />
          </li>
        ))}
      </ul>
      <div className="buttons">
        <Button tone="primary" autoFocus onClick={onClose}>
          Done
        </Button>
      </div>
    </>
  );
}

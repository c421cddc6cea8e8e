import { useRef } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { locateFile } from "../api/files.ts";
import { base64Of } from "../api/upload.ts";
import { useActionWithNotice } from "../api/use-action.ts";
import { showImport } from "../stores/import.ts";
import { showNotice } from "../stores/notices.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { download, fileStem } from "../ui/download.ts";
import { FileInput } from "../ui/FileInput.tsx";
import { fieldLabel } from "../ui/words.ts";

/** In Base64, it fits in one request. */
const MAX_SENT_BYTES = 2 ** 19;

function saveSettings(deviceName: string, text: string): void {
  download(`${fileStem(deviceName)} settings.json`, new Blob([text], { type: "application/json" }));
}

/** A paired browser cannot name a file, so it sends the content. */
async function readSettings(file: File) {
  if (IS_OWNER) return api.config.readFile(await locateFile(file));
  if (file.size > MAX_SENT_BYTES) {
    throw new JoyneryError("too-large", `${file.name} is too large for a settings file.`);
  }
  return api.config.parseFile({ base64: await base64Of(file), title: file.name });
}

export function TransferCard({ device }: { device: DeviceSummary }) {
  const picker = useRef<HTMLInputElement>(null);
  const exporting = useActionWithNotice();
  const reading = useActionWithNotice();

  const save = () =>
    exporting.run(
      () => api.config.export({ id: device.id }),
      ({ text, secrets }) => {
        saveSettings(device.name, text);
        if (secrets.length > 0) {
          showNotice("info", `Left out of the file as secret: ${secrets.map(fieldLabel).join(", ")}.`);
        }
      },
    );

  const open = ([chosen]: [File, ...File[]]) => {
    const title = chosen.name;
    reading.run(
      () => readSettings(chosen),
      (file) => showImport({ firstId: device.id, title, file }),
    );
  };

  return (
    <Card title="Backup">
      <ActionRow title="Export" hint="Saves the settings in all languages, without passcodes.">
        <Button isBusy={exporting.isBusy} onClick={save}>
          Export…
        </Button>
      </ActionRow>
      <ActionRow title="Import" hint="To this device or to several. You see the differences first.">
        <Button isBusy={reading.isBusy} onClick={() => picker.current?.click()}>
          Import…
        </Button>
        <FileInput ref={picker} accept=".json,application/json" onChoose={open} />
      </ActionRow>
    </Card>
  );
}

import { FileCode } from "lucide-react";
import { useRef, useState } from "react";
import type { PreviewResult } from "../../core/api/types.ts";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { locateFile } from "../api/files.ts";
import { useActionWithNotice } from "../api/use-action.ts";
import { selectDevice } from "../stores/devices.ts";
import { openTab } from "../stores/tabs.ts";
import { Button } from "../ui/Button.tsx";
import { FileInput } from "../ui/FileInput.tsx";
import { Modal } from "../ui/Modal.tsx";

/** Opens a maker's panel file as a device. */
export function PreviewButton() {
  const picker = useRef<HTMLInputElement>(null);
  const action = useActionWithNotice();
  const [report, setReport] = useState<PreviewResult & { title: string }>();

  const open = ([file]: [File, ...File[]]) => {
    action.run(
      async () => api.panels.preview(await locateFile(file)),
      (result) => {
        if (result.problems.length > 0) setReport({ ...result, title: file.name });
        if (result.id === undefined) return;
        selectDevice(result.id);
        openTab(result.id, "Controls");
      },
    );
  };

  if (!IS_OWNER) return null;
  return (
    <>
      <Button icon={<FileCode />} isBusy={action.isBusy} onClick={() => picker.current?.click()}>
        Preview a panel file…
      </Button>
      <FileInput ref={picker} accept=".xml,application/xml,text/xml" onChoose={open} />
      {report && (
        <Modal
          className="wide"
          title={`${report.title} ${report.id ? "is shown, but has problems" : "cannot be shown"}`}
          onClose={() => setReport(undefined)}
        >
          {(close) => (
            <>
              <ul className="card file-problems" tabIndex={0} aria-label="Problems">
                {report.problems.map(({ line, severity, message }, index) => (
                  <li key={index} className="row">
                    <span className={`strong ${severity}`}>
                      {severity === "error" ? "Error" : "Warning"}, line {line}
                    </span>
                    <span>{message}</span>
                  </li>
                ))}
              </ul>
              <div className="buttons">
                <Button onClick={close}>Close</Button>
              </div>
            </>
          )}
        </Modal>
      )}
    </>
  );
}

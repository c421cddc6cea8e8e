import { Download } from "lucide-react";
import { api } from "../api/client.ts";
import { useActionWithNotice } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { download } from "../ui/download.ts";

const FILES = [
  {
    label: "For Wireshark…",
    hint: "Saves the whole recording, without passcodes, passwords and keys",
    request: api.traffic.exportCapture,
    name: "joynery-traffic.pcapng",
  },
  {
    label: "For a bug report…",
    hint: "Saves the recording with versions, adapters, devices and warnings, without passcodes, passwords and keys",
    request: api.traffic.exportDiagnostics,
    name: "joynery-diagnostics.zip",
  },
] as const;

export const Exports = () => FILES.map((file) => <ExportButton key={file.name} {...file} />);

function ExportButton({ label, hint, request, name }: (typeof FILES)[number]) {
  const { isBusy, run } = useActionWithNotice();
  const save = (base64: string) => {
    const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
    download(name, new Blob([bytes], { type: "application/octet-stream" }));
  };
  return (
    <Button icon={<Download />} title={hint} isBusy={isBusy} onClick={() => run(request, save)}>
      {label}
    </Button>
  );
}

import { Pencil } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { IS_OWNER } from "../api/admission.ts";
import { Button } from "../ui/Button.tsx";
import { Editor } from "./Editor.tsx";

export function CustomizeButton({ device }: { device: DeviceSummary }) {
  const [isOpen, setOpen] = useState(false);
  if (!IS_OWNER) return null;
  return (
    <div className="buttons">
      <Button icon={<Pencil />} onClick={() => setOpen(true)}>
        Customize…
      </Button>
      {isOpen && <Editor device={device} onClose={() => setOpen(false)} />}
    </div>
  );
}

import { Stethoscope } from "lucide-react";
import { IS_OWNER } from "../api/admission.ts";
import { showNetworkTab } from "../network/NetworkPage.tsx";
import { Button } from "../ui/Button.tsx";

export function DoctorButton() {
  if (!IS_OWNER) return null;
  return (
    <Button icon={<Stethoscope />} onClick={() => showNetworkTab("Doctor")}>
      Check the network
    </Button>
  );
}

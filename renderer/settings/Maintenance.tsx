import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { withdrawNameOffer } from "./listed-name.ts";

export function Maintenance({ device, onReset }: { device: DeviceSummary; onReset(): void }) {
  const { id, name } = device;
  const [asking, ask] = useState<"restart" | "reset">();
  const close = () => ask(undefined);
  return (
    <>
      <Card title="Maintenance">
        <ActionRow title="Restart" hint="Its settings are kept.">
          <Button onClick={() => ask("restart")}>Restart…</Button>
        </ActionRow>
        <ActionRow title="Factory reset" hint="Erases its settings, Wi-Fi network and passcode.">
          <Button onClick={() => ask("reset")}>Factory reset…</Button>
        </ActionRow>
      </Card>
      {asking === "restart" && (
        <Dialog
          title={`Restart ${name}?`}
          confirmLabel="Restart"
          onConfirm={() => api.config.restart({ id })}
          onClose={close}
        >
          <p className="muted">It stops what it is doing, and is offline for a moment.</p>
        </Dialog>
      )}
      {asking === "reset" && (
        <Dialog
          title={`Reset ${name} to its factory settings?`}
          confirmLabel="Erase and reset"
          isDangerous
          onConfirm={() => api.config.factoryReset({ id })}
          onDone={() => {
            withdrawNameOffer(id);
            onReset();
          }}
          onClose={close}
        >
          <p className="muted">
            It forgets its name, its settings and its Wi-Fi network, and its passcode goes back to the factory
            one, usually 000000. This cannot be undone.
          </p>
        </Dialog>
      )}
    </>
  );
}
